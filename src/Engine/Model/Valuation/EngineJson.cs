namespace Sluice.Engine.Valuation;

/// <summary>How jobs and results are written for the wire and for storage. Every double comes back with the same bits.</summary>
internal static class EngineJson
{
    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };
}

/// <summary>Saved JSON that parses but cannot be used. The message is a clause for the user.</summary>
internal sealed class SavedDataException(string cause) : JsonException(cause);
