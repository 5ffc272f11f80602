namespace Sluice.Engine.Solving;

/// <summary>Reads in turn the numbers of a row that was written for the wire or a store.</summary>
internal ref struct RowReader(ReadOnlySpan<double> row)
{
    public ReadOnlySpan<double> Rest { get; private set; } = row;

    public double Number() => Take(1)[0];

    public int Integer() => (int)Number();

    public ReadOnlySpan<double> Take(int count)
    {
        ReadOnlySpan<double> taken = Rest[..count];
        Rest = Rest[count..];
        return taken;
    }
}
