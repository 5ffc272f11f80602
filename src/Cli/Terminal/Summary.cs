using System.Globalization;
using System.Text;
using Sluice.Cases;
using Sluice.Cases.Results;
using Sluice.Engine.Valuation;

namespace Sluice.Cli.Terminal;

/// <summary>A result as a person reads it.</summary>
internal static class Summary
{
    public static string Of(Result result, string? name)
    {
        int decimals = Decimals(result.Value, result.StandardError);
        string Money(double amount) => amount.ToString($"N{decimals}", CultureInfo.InvariantCulture);
        string Error(double? error) => error > 0 ? $"± {Money(error.Value)}" : "";

        List<(string Label, string Figure, string Remark)> rows =
            [("Value", Money(result.Value), result.StandardError > 0 ? $"{Error(result.StandardError)} (standard error)" : "")];
        if (result.UpperBound is { } bound)
        {
            string gap = result.Value == 0 ? "" : $" (gap {100 * Math.Max(0, bound - result.Value) / Math.Abs(result.Value):0.00#}%)";
            rows.Add(("Upper bound", Money(bound), $"{Error(result.UpperBoundStandardError)}{gap}".TrimStart()));
        }
        if (result.Intrinsic is { } intrinsic)
        {
            rows.Add(("Intrinsic", Money(intrinsic), ""));
            rows.Add(("Extrinsic", Money(result.Value - intrinsic), ""));
        }
        foreach ((string key, double figure) in result.Figures)
        {
            if (key is "extrinsic" or "gap_met" || (key == "grid_allowance" && figure == 0))
                continue;
            if (key == "raw_upper_bound" && Money(figure) == Money(result.UpperBound ?? figure))
                continue;
            if (key.EndsWith(ErrorSuffix, StringComparison.Ordinal) && result.Figures.ContainsKey(key[..^ErrorSuffix.Length]))
                continue;
            string error = result.Figures.TryGetValue(key + ErrorSuffix, out double size) && size > 0 ? $"± {Number(size, 2)}" : "";
            rows.Add((char.ToUpperInvariant(key[0]) + key[1..].Replace('_', ' '), Number(figure), error));
        }

        var text = new StringBuilder();
        if (name is not null)
            text.AppendLine(Printable.Of(name)).AppendLine();
        int labels = 0, figures = 0;
        foreach (var row in rows)
            (labels, figures) = (Math.Max(labels, row.Label.Length), Math.Max(figures, row.Figure.Length));
        foreach (var row in rows)
            text.AppendLine($"  {Printable.Of(row.Label).PadRight(labels)}  {row.Figure.PadLeft(figures)} {row.Remark}".TrimEnd());
        text.Append(ModelCheckText.Of(result.Tables));
        text.AppendLine().Append("Method: ").AppendLine(Describe(result.Settings with { Method = result.Method }));
        foreach (string note in result.Notes)
            text.Append("Note: ").AppendLine(Printable.Of(note));
        return text.ToString();
    }

    /// <summary>The method and its settings on one line: "grid, paths 20,000, seed 1".</summary>
    public static string Describe(Settings settings)
    {
        var text = new StringBuilder(settings.Method);
        foreach ((string key, object value) in SettingsList.Of(settings))
        {
            if (key is not ("method" or "bound" or "detail") && value is IConvertible and not false)
                text.Append(CultureInfo.InvariantCulture,
                    $", {key.Replace('_', ' ')}{value switch { true => "", int count => $" {Number(count)}", _ => $" {value}" }}");
        }
        return text.ToString();
    }

    /// <summary>A figure with thousands separators and at least so many significant digits; a whole number as it is.</summary>
    public static string Number(double figure, int digits = 5) =>
        figure.ToString($"N{(double.IsInteger(figure) ? 0 : DecimalsFor(figure, digits))}", CultureInfo.InvariantCulture);

    private const string ErrorSuffix = "_standard_error";

    // Two digits of the error, or seven of an exact value.
    public static int Decimals(double value, double error) => Math.Min(error > 0 ? DecimalsFor(error, 2) : 12, DecimalsFor(value, 7));

    public static int DecimalsFor(double figure, int digits) =>
        figure == 0 || !double.IsFinite(figure) ? 2 : Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(figure))), 0, 12);
}
