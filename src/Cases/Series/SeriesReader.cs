using System.Globalization;
using Sluice.Cases.Documents;
using Sluice.Engine.Time;

namespace Sluice.Cases.Series;

/// <summary>Reads <c>{file, column}</c> from a plain CSV file whose first column holds rising dates.</summary>
internal static class SeriesReader
{
    public static double[] Read(Node node, TimeGrid time, DataFiles files)
    {
        Block block = node.Block("file", "column");
        time.RequireDates(node.Key);
        string[] lines = TextDecoder.Decode(files.Open(block.Required("file")), node.File).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        char separator = lines[0].Contains(';') ? ';' : ',';
        int column = Array.FindIndex(lines[0].Split(separator), name => name.StartsWith(block.Required("column").Text(), StringComparison.OrdinalIgnoreCase));
        if (column < 0)
            throw block.Required("column").Fault("there is no such column.");
        (DateTime Date, double Value)[] rows = [.. lines.Skip(1).Select(line => line.Split(separator)).Select(cells => (
            DateTime.ParseExact(cells[0], ["yyyy-MM", "yyyy-MM-dd", "yyyy-MM-dd HH:mm", "dd.MM.yyyy HH:mm"], CultureInfo.InvariantCulture),
            double.Parse(cells[column].Replace(',', '.'), CultureInfo.InvariantCulture)))];
        double[] values = new double[time.Steps + 1];
        for (int step = 0, row = 0; step <= time.Steps; step++)
        {
            while (row + 1 < rows.Length && rows[row + 1].Date <= time.DateAt(step).ToDateTimeUnspecified())
                row++;
            values[step] = rows[row].Value;
        }
        return values;
    }
}
