using System.Text.Json;
using System.Text.Json.Serialization;
using Sluice.Engine.Valuation;

namespace Sluice.Grains.Storage;

/// <summary>The form of every stored record but pages of rows: <c>{"version": 1, "data": ...}</c>.</summary>
internal static class StoredJson
{
    private const int Version = 1;
    private static readonly JsonSerializerOptions Options = new(EngineJson.Options)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static byte[] Write<T>(T data) => JsonSerializer.SerializeToUtf8Bytes(new Envelope<T>(Version, data), Options);

    /// <exception cref="InvalidDataException">A later release wrote the record.</exception>
    public static T Read<T>(byte[] bytes)
    {
        var reader = new Utf8JsonReader(bytes);
        int version = reader.Read() && reader.Read() && reader.ValueTextEquals("version"u8) && reader.Read() ? reader.GetInt32() : 0;
        return version == Version
            ? JsonSerializer.Deserialize<Envelope<T>>(bytes, Options)!.Data
            : throw new InvalidDataException(
                $"A stored record has version {version}, and this release reads version {Version}. Upgrade Sluice.");
    }

    private sealed record Envelope<T>(int Version, T Data);
}
