using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Sluice.Grains.Interfaces.Service;

/// <summary>
/// A valuation's id is <c>v</c> and 20 hexadecimal digits, a campaign's begins with <c>c</c>, and a member's is its campaign's,
/// a dash and its number. Grains are keyed <c>tenant/id</c>, so one tenant has no way to name another's job.
/// </summary>
internal static partial class JobIds
{
    /// <summary>A new id, or with an idempotency key the same one each time.</summary>
    public static string Create(JobKind kind, string tenant, string? idempotencyKey) => (kind == JobKind.Campaign ? "c" : "v")
        + Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{tenant}/{idempotencyKey ?? RandomNumberGenerator.GetHexString(32)}")), 0, 10);

    public static bool IsValid(string id) => Pattern().IsMatch(id);

    public static string Key(string tenant, string id) => $"{tenant}/{id}";

    public static (string Tenant, string Id) Split(string key) => (key[..key.IndexOf('/')], key[(key.IndexOf('/') + 1)..]);

    public static string Member(string campaign, int index) => $"{campaign}-{index}";

    /// <summary>A member's campaign and number; null for any other job.</summary>
    public static (string Campaign, int Index)? AsMember(string id) =>
        id.Split('-') is [var campaign, var index] ? (campaign, int.Parse(index, CultureInfo.InvariantCulture)) : null;

    /// <summary>The grain of a valuation or campaign that was submitted by itself.</summary>
    public static ISubmissionGrain Submission(this IGrainFactory grains, string tenant, string id) =>
        id[0] == 'c' ? grains.GetGrain<ICampaignGrain>(Key(tenant, id)) : grains.GetGrain<IValuationGrain>(Key(tenant, id));

    [GeneratedRegex(@"\A(v[0-9a-f]{20}|c[0-9a-f]{20}(-(0|[1-9][0-9]{0,5}))?)\z")]
    private static partial Regex Pattern();
}
