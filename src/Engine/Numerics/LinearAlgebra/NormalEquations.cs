namespace Sluice.Engine.Numerics;

/// <summary>The sums of a small weighted least-squares problem, gathered a row at a time.</summary>
internal sealed class NormalEquations(int terms)
{
    // The lower triangle of the products of the terms and then the target.
    private readonly double[][] sums = [.. Enumerable.Range(1, terms + 1).Select(length => new double[length])];

    /// <summary>How many rows have been added.</summary>
    public double Rows { get; private set; }

    public void Add(ReadOnlySpan<double> row, double target, double weight)
    {
        Rows++;
        for (int i = 0; i <= terms; i++)
        {
            double[] line = sums[i];
            double weighted = weight * (i < terms ? row[i] : target);
            for (int j = 0; j < line.Length && j < row.Length; j++)
                line[j] += weighted * row[j];
        }
        sums[terms][terms] += weight * target * target;
    }

    /// <summary>Adds another's rows, at a share of their weight.</summary>
    public void Add(NormalEquations other, double share)
    {
        Rows += share * other.Rows;
        for (int i = 0; i <= terms; i++)
        {
            for (int j = 0; j <= i; j++)
                sums[i][j] += share * other.sums[i][j];
        }
    }

    /// <summary>The coefficients. A term that the earlier ones explain gets 0.</summary>
    /// <param name="notNegative">So many of the first terms are dropped, the most negative first, until none of them is below 0.</param>
    public double[] Solve(int notNegative = 0)
    {
        bool[] dropped = new bool[terms];
        while (true)
        {
            double[] coefficients = Without(dropped);
            int least = Enumerable.Range(0, notNegative).DefaultIfEmpty().MinBy(term => coefficients[term]);
            if (notNegative == 0 || !(coefficients[least] < 0))
                return coefficients;
            dropped[least] = true;
        }
    }

    /// <summary>The weighted sum of the squared errors that some coefficients leave.</summary>
    public double SquaredErrors(double[] coefficients)
    {
        double[] all = [.. coefficients, -1];
        double sum = 0;
        for (int i = 0; i <= terms; i++)
        {
            for (int j = 0; j <= i; j++)
                sum += (i == j ? 1 : 2) * all[i] * all[j] * sums[i][j];
        }
        return sum;
    }

    private double[] Without(bool[] dropped)
    {
        double[,] gram = new double[terms, terms];
        var solution = new Panel(terms, 1);
        for (int i = 0; i < terms; i++)
        {
            for (int j = 0; j <= i; j++)
                gram[i, j] = dropped[i] || dropped[j] ? 0 : sums[i][j];
            solution[i, 0] = sums[terms][i];
        }
        Cholesky.Solve(gram, solution);
        return [.. Enumerable.Range(0, terms).Select(term => solution[term, 0])];
    }
}
