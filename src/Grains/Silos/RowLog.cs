namespace Sluice.Grains.Silos;

/// <summary>A running job's output so far: fits, tallies or vertices, in order. Rows are only ever added, and never changed.</summary>
internal sealed class RowLog
{
    private readonly Lock gate = new();
    private readonly List<double[]> rows = [];

    public int Count
    {
        get
        {
            lock (gate)
                return rows.Count;
        }
    }

    public double[] this[int index]
    {
        get
        {
            lock (gate)
                return rows[index];
        }
    }

    public void Add(double[] row)
    {
        lock (gate)
            rows.Add(row);
    }

    /// <summary>Takes those of the coordinator's rows, numbered from <paramref name="first"/>, that are not here yet.</summary>
    public void Merge(int first, double[][] copied)
    {
        lock (gate)
        {
            if (first > rows.Count)
                throw new InvalidOperationException($"Rows {rows.Count} to {first - 1} are missing.");
            rows.AddRange(copied.Skip(rows.Count - first));
        }
    }

    /// <summary>As many rows from <paramref name="first"/> as suit one message or one stored record.</summary>
    public double[][] Page(int first)
    {
        lock (gate)
            return Storage.RowPage.Take(rows, first);
    }
}
