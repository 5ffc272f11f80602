namespace Sluice.Cases.Series;

/// <summary>
/// One trimmed cell and its line. A spreadsheet's own numbers are <paramref name="Typed"/>, with no decimal mark in doubt.
/// </summary>
internal readonly record struct Cell(string Text, int Line, bool Typed = false)
{
    private static readonly HashSet<string> MissingMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "-", "--", "---", "–", "—", ".", "..", "...", "?",
        "NA", "N/A", "N.A.", "N/E", "NaN", "<NA>", "null", "\\N", "none", "nil", "missing", "k.A.",
        "#N/A", "#N/A N/A", "#NV", "#N/B", "#N/D", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NULL!", "#NAME?",
        "Ice", "Eqp", "Ssn", "Dis", "***", // The US Geological Survey's reasons for having no reading.
    };

    public bool IsBlank => Text.Length == 0;

    public bool IsMissing => MissingMarks.Contains(Text);

    /// <summary>Whether it is a number under either decimal mark.</summary>
    public bool IsNumber => !double.IsNaN(NumberText.Parse(Text, '.')) || !double.IsNaN(NumberText.Parse(Text, ','));

    /// <summary>Whether it is a date in some order. What also reads as a number, such as 10.2024, is not.</summary>
    public bool IsStamp => !IsNumber
        && (Stamp.Parse(Text, DateOrder.DayFirst) ?? Stamp.Parse(Text, DateOrder.MonthFirst)
            ?? Stamp.Parse(Text, DateOrder.YearFirst)) is not null;

    public bool IsData => IsNumber || IsStamp;

    public string Quoted => CaseException.Quote(Text);
}

/// <summary>A row that is not wholly blank.</summary>
internal readonly record struct Row(Cell[] Cells)
{
    public int Line => Cells[0].Line;

    /// <summary>The number of cells up to the last that holds anything.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !cell.IsBlank) + 1;

    public bool IsComment => Cells[0] is { Text: ['#', ..] or ['/', '/', ..], IsMissing: false };

    public Cell this[int column] => column < Cells.Length ? Cells[column] : new Cell("", Line);

    /// <summary>Whether it says the same as another row, as the headers of downloads that were joined end to end do.</summary>
    public bool Repeats(Row other) =>
        Cells[0].Text == other.Cells[0].Text && Cells.Select(cell => cell.Text).SequenceEqual(other.Cells.Select(cell => cell.Text));
}
