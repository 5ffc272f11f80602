namespace Sluice.Engine.Solving;

/// <summary>
/// Decisions whose columns are multiples of each other, as one variable with one concave term: an area's thermal units, a turbine and its
/// spillway, or the two directions of a link. The best way to share out any total is to take their pieces in order of merit.
/// </summary>
internal sealed class MeritOrder
{
    private readonly Member[] members;

    // From the members' rests, the pieces to take as the total rises, and as it falls.
    private readonly Piece[] rising, falling;
    private readonly double rest;

    private MeritOrder(Coefficient[] column, StageRow[] rows, List<(int Index, double Scale, PiecewiseLinear Term)> decisions)
    {
        Column = column;
        Unit = double.PositiveInfinity;
        foreach ((int row, double value) in column)
            Unit = Math.Min(Unit, rows[row].Unit / Math.Abs(value));

        // The members rest where their slopes pass one price. It is as near 0 as those that go on for ever allow.
        PiecewiseLinear[] terms = [.. decisions.ConvertAll(own => own.Term.Stretched(own.Scale))];
        double price = 0;
        foreach (PiecewiseLinear term in terms)
            price = double.IsInfinity(term.High) ? Math.Max(price, term.Slopes[^1]) : price;
        foreach (PiecewiseLinear term in terms)
            price = double.IsInfinity(term.Low) ? Math.Min(price, term.Slopes[0]) : price;

        members = new Member[terms.Length];
        List<Piece> above = [], below = [];
        double earned = 0;
        for (int m = 0; m < terms.Length; m++)
        {
            (double[] breaks, double[] slopes, _) = terms[m];
            int at = Rest(terms[m], price);
            members[m] = new Member(decisions[m].Index, decisions[m].Scale, breaks[at]);
            rest += breaks[at];
            earned += terms[m].At(breaks[at]);
            for (int k = at; k < slopes.Length; k++)
                above.Add(new Piece(m, breaks[k], breaks[k + 1], slopes[k]));
            for (int k = at - 1; k >= 0; k--)
                below.Add(new Piece(m, breaks[k + 1], breaks[k], slopes[k]));
        }
        above = InOrder(above, 1);
        below = InOrder(below, -1);
        Term = decisions.Count == 1 ? terms[0] : Join(below, above, earned);
        rising = Runs(above);
        falling = Runs(below);
    }

    public Coefficient[] Column { get; }

    /// <summary>The usual size of the total.</summary>
    public double Unit { get; }

    /// <summary>The most that the members can earn from each total.</summary>
    public PiecewiseLinear Term { get; }

    public static MeritOrder[] Group(StageDecision[] decisions, StageRow[] rows)
    {
        Dictionary<Coefficient[], List<(int, double, PiecewiseLinear)>> groups = new(SameColumn.Instance);
        List<Coefficient[]> columns = [];
        for (int j = 0; j < decisions.Length; j++)
        {
            Coefficient[] column = Array.FindAll(decisions[j].Column, entry => entry.Value != 0);
            Array.Sort(column, (a, b) => a.Row - b.Row);
            double scale = column[0].Value;
            for (int k = 0; k < column.Length; k++)
                column[k] = new Coefficient(column[k].Row, column[k].Value / scale);
            if (groups.TryAdd(column, []))
                columns.Add(column);
            groups[column].Add((j, scale, decisions[j].Term));
        }
        return [.. columns.ConvertAll(column => new MeritOrder(column, rows, groups[column]))];
    }

    /// <summary>Writes each member's share of a total at its decision's index. One within rounding of a break is put on it.</summary>
    public void Split(double total, Span<double> amounts)
    {
        foreach ((int index, double scale, double start) in members)
            amounts[index] = start / scale;
        // A tenth of the simplex method's tolerance, so that no spill or deficit is only rounding.
        double rounding = 1e-11 * Unit;
        double left = Math.Abs(total - rest);
        foreach (Piece piece in total > rest ? rising : falling)
        {
            if (left <= rounding)
                return;
            double reached = left >= piece.Width - rounding ? piece.To : piece.From + Math.CopySign(left, piece.To - piece.From);
            amounts[members[piece.Member].Index] = reached / members[piece.Member].Scale;
            left -= piece.Width;
        }
    }

    // Of the breaks at which a term's slope passes a price, the one nearest 0. So at a tie nothing is done only to be undone.
    private static int Rest(PiecewiseLinear term, double price)
    {
        int at = double.IsInfinity(term.Low) ? 1 : 0;
        while (at < term.Slopes.Length && double.IsFinite(term.Breaks[at + 1])
            && (term.Slopes[at] > price || (term.Slopes[at] == price && Math.Abs(term.Breaks[at + 1]) < Math.Abs(term.Breaks[at]))))
        {
            at++;
        }
        return at;
    }

    // The best pieces first, and at a tie the earlier decision's, up to the first that has no end.
    private static List<Piece> InOrder(List<Piece> pieces, int direction)
    {
        pieces.RemoveAll(piece => piece.Width == 0);
        pieces.Sort((a, b) =>
        {
            if (a.Member == b.Member)
                return direction * a.From.CompareTo(b.From);
            return a.Slope == b.Slope ? a.Member - b.Member : direction * b.Slope.CompareTo(a.Slope);
        });
        int endless = pieces.FindIndex(piece => double.IsInfinity(piece.To));
        return endless < 0 ? pieces : pieces[..(endless + 1)];
    }

    // A curve may have hundreds of pieces in a row, which a split takes as one.
    private static Piece[] Runs(List<Piece> pieces)
    {
        List<Piece> runs = [];
        foreach (Piece piece in pieces)
        {
            if (runs.Count > 0 && runs[^1].Member == piece.Member)
                runs[^1] = runs[^1] with { To = piece.To };
            else
                runs.Add(piece);
        }
        return [.. runs];
    }

    private PiecewiseLinear Join(List<Piece> below, List<Piece> above, double earned)
    {
        List<double> breaks = [], slopes = [], intercepts = [];
        void Extend(List<Piece> pieces)
        {
            double x = rest;
            double y = earned;
            for (int k = 0; k < pieces.Count; k++)
            {
                double slope = pieces[k].Slope;
                if (k == 0 || slope != slopes[^1])
                {
                    slopes.Add(slope);
                    intercepts.Add(y - (slope * x));
                    breaks.Add(0);
                }
                x += pieces[k].To - pieces[k].From;
                y += slope * (pieces[k].To - pieces[k].From);
                breaks[^1] = x;
            }
        }
        Extend(below);
        breaks.Reverse();
        slopes.Reverse();
        intercepts.Reverse();
        breaks.Add(rest);
        Extend(above);
        return slopes.Count == 0 ? PiecewiseLinear.Line(rest, rest, 0, earned) : new([.. breaks], [.. slopes], [.. intercepts]);
    }

    /// <param name="Scale">What a unit of the decision adds to the total.</param>
    private readonly record struct Member(int Index, double Scale, double Rest);

    private readonly record struct Piece(int Member, double From, double To, double Slope)
    {
        public double Width => Math.Abs(To - From);
    }

    private sealed class SameColumn : IEqualityComparer<Coefficient[]>
    {
        public static SameColumn Instance { get; } = new();

        public bool Equals(Coefficient[]? x, Coefficient[]? y)
        {
            for (int k = 0; k < x!.Length; k++)
            {
                if (x.Length != y!.Length || x[k].Row != y[k].Row || Leading(x[k].Value) != Leading(y[k].Value))
                    return false;
            }
            return true;
        }

        public int GetHashCode(Coefficient[] column)
        {
            long hash = 0;
            foreach ((int row, double value) in column)
                hash = unchecked((hash * 1_000_003) + row + Leading(value));
            return hash.GetHashCode();
        }

        // Two ways to work out one slope may differ in their last few bits.
        private static long Leading(double value) => (BitConverter.DoubleToInt64Bits(value) + 128) >> 8;
    }
}
