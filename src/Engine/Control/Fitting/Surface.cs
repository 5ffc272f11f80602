using Sluice.Engine.Control.Deciding;
using Sluice.Engine.Control.Model;
using Sluice.Engine.Regression;
using Sluice.Engine.Vectors;

namespace Sluice.Engine.Control.Fitting;

/// <summary>
/// What each next state is worth, as sums of products of a function of the inventories and one of the market. It defines a policy.
/// </summary>
/// <param name="Corridor">The problem, and where its inventories may go.</param>
/// <param name="Functions">The functions of the next inventories.</param>
/// <param name="Basis">The functions of the market.</param>
/// <param name="IsLater">Whether those are taken at the next step, so that a decision needs their conditional means, or at this
/// one.</param>
internal sealed record Surface(Corridor Corridor, InventoryFunctions Functions, Basis Basis, bool IsLater)
{
    /// <summary>For each decision, a row for each market function and a column for each layer and inventory function.</summary>
    public double[][] Fits { get; init; } = [];

    public ControlModel Model => Corridor.Model;

    public int MostRows => Model.Switching.Layers * Functions.MostSize;

    public int Rows(int step) => Model.Switching.Layers * Functions.Size(step);

    /// <summary>The prospect that a row for each market function gives, written into <paramref name="weights"/>.</summary>
    public Prospect Weigh(int step, Panel market, Panel weights)
    {
        Panel coefficients = LeastSquares.Coefficients(Fits[step], Basis.Size);
        Simd.Run(MatrixProduct.OfTransposed(coefficients, market.Slice(0, Basis.Size), weights.Slice(0, Rows(step + 1))));
        return new Prospect(Functions, weights);
    }
}

/// <summary>Reads a surface on a fixed number of paths. One thread uses it at a time.</summary>
internal sealed class Outlook(Surface surface, int paths)
{
    private readonly ConditionalMeans? means = surface.IsLater ? new ConditionalMeans(surface.Model.Market, surface.Basis, paths) : null;
    private readonly Panel market = new(surface.Basis.Size, paths), weights = new(surface.MostRows, paths);

    /// <summary>The fits, which a backward pass supplies as it goes.</summary>
    public Surface Surface { get; set; } = surface;

    /// <summary>
    /// What the next states are expected to be worth, seen from a frame. It holds until the next call, and is empty at the end.
    /// </summary>
    public Prospect From(int step, Panel frame)
    {
        if (step == Surface.Model.Steps)
            return default;
        if (means is null)
            Surface.Basis.Evaluate(step, frame, market);
        else
            means.Evaluate(step, frame, market);
        return Surface.Weigh(step, market, weights);
    }
}
