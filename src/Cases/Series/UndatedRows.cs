using NodaTime;

namespace Sluice.Cases.Series;

/// <summary>Lays a series on steps one row each, where the case or the file has no dates.</summary>
internal static class UndatedRows
{
    /// <summary>The rows of a table with no dates, in the order of their numbers if they have any.</summary>
    public static IEnumerable<Piece> Of(Table table, double[] values, SeriesOptions options)
    {
        int[] rows = [.. Enumerable.Range(0, values.Length)];
        if (table.IsNumbered)
        {
            double[] numbers = [.. table[0].Select(cell => NumberText.Parse(cell.Text, '.'))];
            Array.Sort(numbers, rows);
            if (Enumerable.Range(1, rows.Length - 1).FirstOrDefault(i => numbers[i] != numbers[i - 1] + 1) is > 0 and int odd)
            {
                (Cell cell, Cell before) = (table[0][rows[odd]], table[0][rows[odd - 1]]);
                throw options.Fault(cell.Line, $"the rows must be numbered one by one, but {cell.Quoted} follows {before.Quoted}.");
            }
        }
        return rows.Select(row => new Piece(0, 0, values[row], table[table.Values[0]][row].Line));
    }

    public static double[] OnSteps(IEnumerable<Piece> rows, int steps, bool fileHasDates, SeriesOptions options)
    {
        Piece[] pieces = [.. rows.Select((row, step) => row with { Start = step, End = step + 1 })];
        if (pieces.Length > steps + 1 || (pieces.Length < steps && !options.Extend))
        {
            string advice = pieces.Length < steps ? $"To hold the last value, add {options.Spell("extend", "true")}."
                : fileHasDates ? "Choose the rows with 'from' and 'to', or give the case dates."
                : $"If there is a column of dates, name it with {options.Spell("time", "NAME")}.";
            throw options.Fault(pieces[^1].Line, $"{(fileHasDates ? "the case's steps have" : "the file has")} no dates, "
                + $"so each row is one step, but there are {pieces.Length} rows for {steps} steps. {advice}");
        }
        if (Array.FindIndex(pieces, piece => piece.IsBlank) is >= 0 and int blank && blank < steps && options.Fill is null or Fill.Skip)
        {
            throw options.Fault(pieces[blank].Line,
                $"the value for step {blank} is missing. To fill it, add {options.Spell("fill", "previous")} (or linear, or zero).");
        }

        var resampler = new Resampler(new DatedSeries(pieces, DateTimeZone.Utc, options), null, dailySteps: false, options);
        (long first, long end) = resampler.Range;
        if (first > 0 || (end < steps && !options.Extend))
            throw options.Fault(pieces[first > 0 ? 0 : ^1].Line, "this value is missing, and there is none beyond it to fill it from.");
        return resampler.OnSteps([.. Enumerable.Range(0, steps + 1).Select(step => (long)step)], steps + 1);
    }
}
