using System.Security.Cryptography;
using System.Text;

namespace Sluice.Client.Access;

/// <summary>A key is 256 random bits, so its plain SHA-256 hash is as safe to store as a slow one would be.</summary>
internal static class Keys
{
    public static string Create() => $"sluice_{RandomNumberGenerator.GetHexString(64, lowercase: true)}";

    public static string Hash(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    public static bool AreSame(string hash, string other) =>
        CryptographicOperations.FixedTimeEquals(Encoding.ASCII.GetBytes(hash), Encoding.ASCII.GetBytes(other));
}
