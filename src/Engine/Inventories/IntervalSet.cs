namespace Sluice.Engine.Inventories;

/// <summary>Closed intervals, some of them single points, in rising order and apart from each other.</summary>
internal sealed class IntervalSet((double Low, double High)[] pieces)
{
    public (double Low, double High)[] Pieces { get; } = pieces;

    public bool IsEmpty => Pieces.Length == 0;

    public double Low => Pieces[0].Low;

    public double High => Pieces[^1].High;

    public bool Meets(double low, double high)
    {
        (int first, int end) = (0, Pieces.Length);
        while (first < end)
        {
            int middle = (first + end) / 2;
            (first, end) = Pieces[middle].High < low ? (middle + 1, end) : (first, middle);
        }
        return first < Pieces.Length && Pieces[first].Low <= high;
    }

    public IntervalSet UpTo(double limit) => limit >= High ? this
        : new([.. Pieces.Where(piece => piece.Low <= limit).Select(piece => (piece.Low, Math.Min(piece.High, limit)))]);
}
