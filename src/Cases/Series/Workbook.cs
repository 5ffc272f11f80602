using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Sluice.Cases.Documents;
using Sluice.Engine.Problems;

namespace Sluice.Cases.Series;

/// <summary>Reads the rows of an Excel sheet. Formulas give their saved values.</summary>
internal sealed class Workbook : IDisposable
{
    private readonly SeriesOptions options;
    private readonly IExcelDataReader reader;
    private readonly int mostColumns;

    public Workbook(byte[] content, SeriesOptions options)
    {
        bool zipped = content[0] == 'P';
        (this.options, mostColumns) = (options, zipped ? 16_384 : 256);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        reader = Guard(() =>
        {
            if (zipped)
                RequireModestUnpacked(content);
            return ExcelReaderFactory.CreateReader(new MemoryStream(content));
        });
    }

    /// <summary>Goes by the first bytes, since many an <c>.xls</c> download is really text.</summary>
    public static bool Is(ReadOnlySpan<byte> content) => content is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public void Dispose() => reader.Dispose();

    /// <summary>The rows of the sheet that the series names, or of the only one that <paramref name="fits"/>.</summary>
    public IEnumerable<Row> Rows(Func<IReadOnlyList<Row>, bool> fits)
    {
        List<string> names = [], fitting = [], filled = [];
        do
        {
            names.Add(reader.Name ?? "");
            if (options.Sheet is null && reader.ResultsCount > 1 && Layout.Sample(CurrentRows().GetEnumerator()) is { Count: > 0 } sample)
            {
                filled.Add(names[^1]);
                if (fits(sample))
                    fitting.Add(names[^1]);
            }
        }
        while (Guard(reader.NextResult));

        int index = options.Sheet is { } sheet ? Find(sheet, names)
            : (fitting.Count > 0 ? fitting : filled) is { Count: > 1 } several
                ? throw options.Fault(null, $"the workbook has several sheets: {string.Join(", ", several)}. "
                    + $"Choose one with {options.Spell("sheet", several[0])}.")
            : Math.Max(0, names.IndexOf(fitting.Concat(filled).FirstOrDefault("")));
        Guard(() =>
        {
            reader.Reset();
            return Enumerable.Range(0, index).All(_ => reader.NextResult());
        });
        return CurrentRows();
    }

    private static int Find(Node sheet, List<string> names) =>
        names.FindIndex(name => name.Trim().Equals(sheet.Text(), StringComparison.OrdinalIgnoreCase)) is >= 0 and int index ? index
        : int.TryParse(sheet.Text(), CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Count ? number - 1
        : throw sheet.Fault($"the workbook has no sheet {CaseException.Quote(sheet.Text())}. {Spelling.Suggest(sheet.Text(), names)}");

    private IEnumerable<Row> CurrentRows()
    {
        Func<bool> advance = reader.Read;
        for (int line = 1; Guard(advance); line++)
        {
            if (line > FileLimits.Rows || (long)line * reader.FieldCount > FileLimits.DataBytes)
                throw options.Fault(line,
                    $"the sheet has more than the limit of {FileLimits.Rows:N0} rows or {FileLimits.DataBytes:N0} cells.");
            int width = reader.FieldCount <= mostColumns ? reader.FieldCount : throw Damaged(null);
            while (width > 0 && reader.IsDBNull(width - 1))
                width--;
            var cells = new Cell[width];
            for (int column = 0; column < cells.Length; column++)
                cells[column] = ToCell(column, line);
            if (Array.Exists(cells, cell => !cell.IsBlank))
                yield return new Row(cells);
        }
    }

    private Cell ToCell(int column, int line) => reader.GetValue(column) switch
    {
        double or int => new Cell(Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)!, line, Typed: true),
        // A time of day comes as a date on day 0 of the workbook's calendar, which starts in 1900 or 1904.
        DateTime { Year: <= 1904 } time when !reader.GetNumberFormatString(column).AsSpan().ContainsAny("dDyY") =>
            new Cell(Clock(time - (time.Year == 1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, 31))), line),
        DateTime { Year: < 9000 } date => new Cell(date.AddSeconds(30).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture), line),
        TimeSpan time => new Cell(Clock(time), line),
        var value => new Cell(Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "", line),
    };

    // Times are fractions of a day, so a column filled by dragging drifts off the minute.
    private static string Clock(TimeSpan time)
    {
        long minutes = (long)Math.Round(time.TotalMinutes);
        minutes = minutes < 0 ? ((minutes % 1440) + 1440) % 1440 : minutes;
        return $"{minutes / 60:00}:{minutes % 60:00}";
    }

    private void RequireModestUnpacked(byte[] content)
    {
        using var archive = new ZipArchive(new MemoryStream(content));
        // Sheets are streamed, but shared strings and styles are held whole.
        double Size(bool sheets) =>
            archive.Entries.Where(entry => entry.FullName.Contains("worksheets/", StringComparison.Ordinal) == sheets)
            .Sum(entry => (double)entry.Length);
        if (Size(sheets: true) > FileLimits.UnpackedSheetBytes || Size(sheets: false) > FileLimits.DataBytes)
        {
            throw options.Fault(null, $"the workbook unpacks to more than the limit of {FileLimits.UnpackedSheetBytes >> 20} MB of sheets "
                + $"and {FileLimits.DataBytes >> 20} MB besides. Save the sheet as CSV.");
        }
    }

    // The library reports a damaged file with whatever exception it first runs into.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not CaseException)
        {
            throw Damaged(fault);
        }
    }

    private CaseException Damaged(Exception? fault) => options.Fault(null,
        "this cannot be read as an Excel workbook: it is damaged, has a password or is another kind of archive. "
            + "Save it again as xlsx or CSV.", fault);
}
