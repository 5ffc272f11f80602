namespace Sluice.Engine.Solving;

/// <summary>Regresses many targets on the same functions by sums that add across blocks: XᵀX, then a row of yᵀX for each target.</summary>
internal readonly record struct LeastSquares(int Functions, int Targets)
{
    public int StatisticsLength => (Functions + Targets) * Simd.Pad(Functions);

    /// <summary>A fit's rows are padded, so a kernel may read a target's neighbour without asking whether it has one.</summary>
    public static int FitStride(int targets) => Simd.Pad(targets + 1);

    /// <summary>A fit as a panel, with a row for each function and a column for each target.</summary>
    public static Panel Coefficients(double[] fit, int functions) => new(fit, 0, functions, fit.Length / functions, fit.Length / functions);

    /// <summary>Adds the first <paramref name="paths"/> columns to the sums. Each function and each target is a row.</summary>
    /// <param name="scratch">At least <paramref name="paths"/> rows of <see cref="Functions"/> columns.</param>
    public void Accumulate(Panel design, Panel targets, int paths, Panel scratch, double[] statistics)
    {
        Panel byPath = scratch.Slice(0, paths);
        Panel sums = Sums(statistics);
        design.Slice(0, Functions).Columns(0, paths).TransposeTo(byPath);
        Simd.Run(MatrixProduct.AddedTo(design, byPath, sums.Slice(0, Functions)));
        Simd.Run(MatrixProduct.AddedTo(targets, byPath, sums.Slice(Functions, Targets)));
    }

    /// <summary>The coefficients of the first <paramref name="kept"/> functions. One that the earlier ones explain gets 0.</summary>
    public double[] Solve(double[] statistics, int kept)
    {
        Panel sums = Sums(statistics);
        int stride = FitStride(Targets);
        double[] all = new double[Functions * stride];
        Panel fit = Coefficients(all, Functions);
        double[,] gram = new double[Functions, Functions];
        for (int i = 0; i < Functions; i++)
        {
            for (int j = 0; j <= i; j++)
                gram[i, j] = sums[i, j];
            for (int target = 0; target < Targets; target++)
                fit[i, target] = sums[Functions + target, i];
        }

        Cholesky.Solve(gram, fit);
        return kept == Functions ? all : all[..(kept * stride)];
    }

    private Panel Sums(double[] statistics) => new(statistics, 0, Functions + Targets, Simd.Pad(Functions), Simd.Pad(Functions));
}
