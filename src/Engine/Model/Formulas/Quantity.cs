namespace Sluice.Engine.Formulas;

/// <summary>A number that may vary: a constant, a list by step or a formula. It converts from each of them. The default is 0.</summary>
[JsonConverter(typeof(QuantityConverter))]
public readonly struct Quantity
{
    private Quantity(double constant, double[]? byStep, string? formula) => (Constant, ByStep, Formula) = (constant, byStep, formula);

    private Quantity(Quantity[] blocks) => Blocks = blocks;

    internal double Constant { get; }

    internal double[]? ByStep { get; }

    internal string? Formula { get; }

    internal Quantity[]? Blocks { get; }

    /// <summary>The same at every step.</summary>
    public static implicit operator Quantity(double constant) => new(constant, null, null);

    /// <summary>One entry for each decision, and one more where the quantity is read at the end too, as bounds are.</summary>
    public static implicit operator Quantity(double[] byStep) => new(0, [.. byStep], null);

    /// <summary>A formula such as <c>0.177 * sqrt(inventory)</c>. It is checked with the problem.</summary>
    public static implicit operator Quantity(string formula) => new(0, null, formula);

    /// <summary>One quantity for each block of a step, for a price, a cost or a demand in a reservoir problem.</summary>
    public static Quantity ByBlock(params IEnumerable<Quantity> blocks) => new([.. blocks]);

    internal Quantity Times(double factor) => new(
        Constant * factor,
        ByStep?.Select(value => value * factor).ToArray(),
        Formula is null ? null : FormattableString.Invariant($"({Formula}) * {factor:R}"));
}

internal sealed class QuantityConverter : JsonConverter<Quantity>
{
    public override Quantity Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.TokenType switch
    {
        JsonTokenType.Number => (Quantity)reader.GetDouble(),
        JsonTokenType.String => (Quantity)reader.GetString()!,
        JsonTokenType.StartObject => Quantity.ByBlock(JsonSerializer.Deserialize<Parts>(ref reader, options)?.ByBlock ?? []),
        _ => (Quantity)(JsonSerializer.Deserialize<double[]>(ref reader, options) ?? throw new JsonException("A quantity cannot be null.")),
    };

    public override void Write(Utf8JsonWriter writer, Quantity value, JsonSerializerOptions options)
    {
        object? parts = value.Blocks is { } blocks ? new Parts(blocks) : null;
        JsonSerializer.Serialize(writer, parts ?? value.Formula ?? value.ByStep ?? (object)value.Constant, options);
    }

    private sealed record Parts(Quantity[]? ByBlock);
}
