using System.Globalization;
using System.Text;
using System.Text.Json;
using Sluice.Engine.Valuation;

namespace Sluice.Cases.Results;

/// <summary>Writes a fitted model as the <c>factors</c> block of a case.</summary>
internal static class CalibrationText
{
    /// <summary>YAML to paste, with the standard errors as comments.</summary>
    public static string Yaml(Calibrated fit, string name, string source)
    {
        var text = new StringBuilder();
        void Line(string line, string? note = null) => text.Append(note is null ? line : $"{line,-28} # {note}").Append('\n');
        void Parameter(string indent, string key, FittedParameter estimate, string more = "") =>
            Line($"{indent}{key}: {Number(estimate.Value)}", $"{Error(estimate)}{more}");

        Line($"# Fitted to {fit.Observations:N0} prices: {source.ReplaceLineEndings(" ")}");
        Line("factors:");
        Line($"  {name}:");
        Line($"    model: {ModelName(fit)}");
        Line($"    initial: {Number(fit.Initial)}", "the last price" + (fit.Seasonality is null ? "" : $", without its {PatternKey(fit)}"));
        foreach ((string key, FittedParameter estimate) in Parameters(fit))
            Parameter("    ", key, estimate, key == "reversion" ? $"; half-life {HalfLife(fit.HalfLife!.Value)}" : "");
        if (fit.Jumps is { } jumps)
        {
            Line("    jumps:");
            foreach ((string key, FittedParameter estimate) in Parameters(jumps))
                Parameter("      ", key, estimate);
        }
        if (fit.Seasonality is { } pattern)
        {
            string? note = fit.YearlyAmplitude is { } yearly ? $"yearly amplitude {Number(yearly.Value, 3)}, {Error(yearly)}" : null;
            Line($"    {PatternKey(fit)}:", note);
            foreach ((string key, double[] values) in Parts(pattern))
                Line($"      {key}: {List(values)}");
            if (pattern.ByMonthAndHour is { } days)
            {
                Line("      by_month_and_hour:");
                Array.ForEach(days, day => Line($"        - {List(day)}"));
            }
            if (pattern.ByMonth is not null || pattern.ByMonthAndHour is not null)
                Line("      smooth: true");
            if (pattern.IsSum)
                Line("      combine: sum");
        }
        return text.ToString();
    }

    /// <summary>Writes the fields into an object that the caller has opened.</summary>
    public static void WriteFields(Utf8JsonWriter writer, Calibrated fit, string name)
    {
        writer.WriteStartObject("factors");
        writer.WriteStartObject(name);
        WriteFactor(writer, fit);
        writer.WriteEndObject();
        writer.WriteEndObject();

        writer.WriteStartObject("standard_errors");
        WriteParameters(writer, fit, estimate => estimate.Error);
        writer.WriteEndObject();
        WriteNumber(writer, "half_life_days", fit.HalfLife?.Value);
        WriteNumber(writer, "half_life_days_standard_error", fit.HalfLife?.Error);
        WriteNumber(writer, "yearly_amplitude", fit.YearlyAmplitude?.Value);
        WriteNumber(writer, "yearly_amplitude_standard_error", fit.YearlyAmplitude?.Error);
        writer.WriteNumber("observations", fit.Observations);
    }

    private static void WriteFactor(Utf8JsonWriter writer, Calibrated fit)
    {
        writer.WriteString("model", ModelName(fit));
        writer.WriteNumber("initial", fit.Initial);
        WriteParameters(writer, fit, estimate => estimate.Value);
        if (fit.Seasonality is not { } pattern)
            return;
        writer.WriteStartObject(PatternKey(fit));
        foreach ((string key, double[] values) in Parts(pattern))
        {
            writer.WriteStartArray(key);
            Array.ForEach(values, writer.WriteNumberValue);
            writer.WriteEndArray();
        }
        if (pattern.ByMonthAndHour is { } days)
        {
            writer.WritePropertyName("by_month_and_hour");
            JsonSerializer.Serialize(writer, days);
        }
        writer.WriteBoolean("smooth", pattern.Smooth);
        writer.WriteString("combine", pattern.IsSum ? "sum" : "product");
        writer.WriteEndObject();
    }

    private static void WriteParameters(Utf8JsonWriter writer, Calibrated fit, Func<FittedParameter, double?> figure)
    {
        foreach ((string key, FittedParameter estimate) in Parameters(fit))
            WriteNumber(writer, key, figure(estimate));
        if (fit.Jumps is not { } jumps)
            return;
        writer.WriteStartObject("jumps");
        foreach ((string key, FittedParameter estimate) in Parameters(jumps))
            WriteNumber(writer, key, figure(estimate));
        writer.WriteEndObject();
    }

    private static void WriteNumber(Utf8JsonWriter writer, string key, double? number)
    {
        if (number is { } value && double.IsFinite(value))
            writer.WriteNumber(key, value);
        else
            writer.WriteNull(key);
    }

    private static (string, FittedParameter)[] Parameters(Calibrated fit) => fit.Drift is { } drift
        ? [("drift", drift), ("volatility", fit.Volatility)]
        : [("level", fit.Level!.Value), ("reversion", fit.Reversion!.Value), ("volatility", fit.Volatility)];

    private static (string, FittedParameter)[] Parameters(JumpEstimates jumps) =>
        [("rate", jumps.Rate), ("mean", jumps.Mean), ("volatility", jumps.Volatility)];

    private static IEnumerable<(string, double[])> Parts(Seasonality pattern)
    {
        (string Key, double[]? Values)[] parts =
            [("by_month", pattern.ByMonth), ("by_weekday", pattern.ByWeekday), ("by_hour", pattern.ByHour)];
        return parts.Where(part => part.Values is not null).Select(part => (part.Key, part.Values!));
    }

    private static string ModelName(Calibrated fit) => JsonNamingPolicy.KebabCaseLower.ConvertName(fit.Model.ToString());

    private static string PatternKey(Calibrated fit) => fit.Model == PriceModel.Ou ? "shift" : "shape";

    private static string Error(FittedParameter estimate) =>
        estimate.Error is { } error ? $"standard error {Number(error, 2)}" : "not fixed by the history";

    private static string HalfLife(FittedParameter days)
    {
        (double scale, string unit) = days.Value < 2 ? (24, "hours") : days.Value < 730 ? (1, "days") : (1 / 365.0, "years");
        return $"{Number(days.Value * scale, 3)}{(days.Error is { } error ? $" +/- {Number(error * scale, 2)}" : "")} {unit}";
    }

    private static string List(double[] values) => $"[{string.Join(", ", values.Select(value => Number(value, 4)))}]";

    // Parsed back, so that 1200 is not written as 1.2E+03.
    public static string Number(double value, int digits = 5) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture);
}
