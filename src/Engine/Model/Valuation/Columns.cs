namespace Sluice.Engine.Valuation;

/// <summary>Builds the columns of result tables.</summary>
internal static class Columns
{
    /// <summary>Numbers, with NaN as missing and −0 as 0.</summary>
    public static Column Of(string name, IEnumerable<double> numbers)
    {
        List<double?> cells = [];
        foreach (double number in numbers)
            cells.Add(double.IsNaN(number) ? null : number + 0.0);
        return new(name, cells);
    }

    /// <summary>Tables with the same columns, one below another, after a first column that names each row's table.</summary>
    public static Table Stack(string name, string heading, IReadOnlyList<Table> tables)
    {
        static int RowsOf(Table table) => table.Columns[0].Numbers?.Count ?? table.Columns[0].Labels!.Count;
        var names = new Column(heading, Labels: [.. tables.SelectMany(table => Enumerable.Repeat(table.Name, RowsOf(table)))]);
        return new Table(name, [names, .. Joined(tables).Columns]);
    }

    /// <summary>Tables with the same columns, one below another, under the first one's name.</summary>
    public static Table Joined(IReadOnlyList<Table> tables) => tables[0] with
    {
        Columns = [.. tables[0].Columns.Select((first, i) => first.Numbers is null
            ? first with { Labels = [.. tables.SelectMany(table => table.Columns[i].Labels!)] }
            : first with { Numbers = [.. tables.SelectMany(table => table.Columns[i].Numbers!)] })],
    };

    public static Column Repeated(string name, string label, int rows) => new(name, Labels: [.. Enumerable.Repeat(label, rows)]);

    /// <summary>The <c>step</c> of each row and, where there is a calendar, its <c>date</c>.</summary>
    public static IEnumerable<Column> When(TimeGrid time, IEnumerable<int> steps)
    {
        yield return Of("step", steps.Select(step => (double)step));
        if (time.HasDates)
            yield return new Column("date", Labels: [.. steps.Select(step => time.DateText(step)!)]);
    }
}
