namespace Sluice.Engine.Reservoirs;

/// <summary>What some paths earned, with a control variate, and what else was kept of them.</summary>
internal sealed class SimulationTally
{
    private ControlVariateSums sums;

    /// <summary>Any figure near the value, about which sums are taken. Tallies that are added must have the same.</summary>
    public double Centre { get; init; }

    public double Paths => sums.Count;

    /// <summary>The paths on which some decision was not <see cref="Compliance.Safe"/>.</summary>
    public double Unsafe { get; private set; }

    public double Breaches { get; private set; }

    /// <summary>Paths' states, by step from 0 to N: the trial points for a backward pass.</summary>
    public List<double[][]> TrialPaths { get; set; } = [];

    /// <summary>The recorded paths, until the round is closed.</summary>
    public List<double[]> Records { get; private init; } = [];

    /// <summary>What <see cref="ReservoirStatistics"/> then made of them.</summary>
    public List<double[]> Statistics { get; private init; } = [];

    /// <summary>The plain mean, which is exact when the paths are a whole tree.</summary>
    public double Mean => Centre + sums.Mean(0).Value;

    /// <summary>The mean, corrected by the control variate.</summary>
    public double Estimate => Centre + sums.Mean(Weight).Value;

    /// <summary>Fitting the control variate's weight takes one more degree of freedom.</summary>
    public double StandardError => sums.Mean(Weight).Error * Math.Sqrt((Paths - 1) / Math.Max(1, Paths - 2));

    // On fewer paths a fitted weight would be a source of bias.
    private double Weight => Paths >= 200 ? sums.BestWeight : 1;

    public static SimulationTally FromRow(ReadOnlySpan<double> row, int dimension)
    {
        var reader = new RowReader(row);
        return new SimulationTally
        {
            Centre = reader.Number(),
            Unsafe = reader.Number(),
            Breaches = reader.Number(),
            sums = MemoryMarshal.Cast<double, ControlVariateSums>(reader.Take(ControlVariateSums.Length))[0],
            TrialPaths = Read(ref reader).ConvertAll(states => states.Chunk(dimension).ToArray()),
            Records = Read(ref reader),
            Statistics = Read(ref reader),
        };
    }

    public double[] ToRow()
    {
        List<double> row = [Centre, Unsafe, Breaches, .. MemoryMarshal.Cast<ControlVariateSums, double>([sums])];
        row.EnsureCapacity(row.Count + 3 + Records.Sum(record => 1 + record.Length));
        Write(row, TrialPaths.ConvertAll(path => path.SelectMany(state => state).ToArray()));
        Write(row, Records);
        Write(row, Statistics);
        return [.. row];
    }

    public void Add(double pathValue, double pathControl, Compliance compliance)
    {
        sums += ControlVariateSums.Of(pathValue - Centre, pathControl);
        Unsafe += compliance == Compliance.Safe ? 0 : 1;
        Breaches += compliance == Compliance.Breach ? 1 : 0;
    }

    public void Add(SimulationTally other)
    {
        sums += other.sums;
        Unsafe += other.Unsafe;
        Breaches += other.Breaches;
        TrialPaths.AddRange(other.TrialPaths);
        Records.AddRange(other.Records);
    }

    private static List<double[]> Read(ref RowReader reader)
    {
        List<double[]> arrays = [];
        for (int left = reader.Integer(); left > 0; left--)
            arrays.Add(reader.Take(reader.Integer()).ToArray());
        return arrays;
    }

    private static void Write(List<double> row, List<double[]> arrays)
    {
        row.Add(arrays.Count);
        foreach (double[] array in arrays)
        {
            row.Add(array.Length);
            row.AddRange(array);
        }
    }
}
