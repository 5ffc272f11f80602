namespace Sluice.Engine.Numerics;

/// <summary>
/// Cholesky's factorisation of a matrix that may be singular, which library versions refuse: a column that the earlier
/// ones already explain is left as zeros. Bases are collinear at the first steps, and correlations may be exactly 1.
/// </summary>
internal static class Cholesky
{
    // The share of a column's sum of squares that must be new for it to be kept.
    private const double Independent = 1e-11;

    /// <summary>The lower factor. Only the matrix's lower triangle is read.</summary>
    /// <param name="sound">Whether the matrix is positive semi-definite, to rounding.</param>
    public static double[,] Factor(double[,] matrix, out bool sound)
    {
        int size = matrix.GetLength(0);
        double[,] lower = new double[size, size];
        sound = true;
        for (int column = 0; column < size; column++)
        {
            for (int row = column; row < size; row++)
            {
                double rest = matrix[row, column];
                for (int k = 0; k < column; k++)
                    rest -= lower[row, k] * lower[column, k];
                if (row == column && rest > Independent * matrix[row, row])
                    lower[row, row] = Math.Sqrt(rest);
                else if (lower[column, column] > 0)
                    lower[row, column] = rest / lower[column, column];
                else
                    sound &= rest * rest <= Independent * matrix[row, row] * matrix[column, column];
            }
        }
        return lower;
    }

    /// <summary>Solves in place for each column of the right-hand sides. An unknown that the earlier ones explain gets 0.</summary>
    public static void Solve(double[,] matrix, Panel sides)
    {
        double[,] lower = Factor(matrix, out _);
        for (int i = 0; i < sides.Rows; i++)
        {
            for (int j = 0; j < i; j++)
                Rows.AddScaled(sides[j], -lower[i, j], sides[i]);
            Rows.Affine(sides[i], lower[i, i] > 0 ? 1 / lower[i, i] : 0, 0, sides[i]);
        }
        for (int i = sides.Rows - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < sides.Rows; j++)
                Rows.AddScaled(sides[j], -lower[j, i], sides[i]);
            Rows.Affine(sides[i], lower[i, i] > 0 ? 1 / lower[i, i] : 0, 0, sides[i]);
        }
    }
}
