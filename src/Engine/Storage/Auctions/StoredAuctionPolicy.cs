namespace Sluice.Engine.Storage;

/// <summary>An auction's policy in the arrays of any store's, with a fit for each period. The surprises only serve a valuation.</summary>
internal static class StoredAuctionPolicy
{
    public static StoredPolicy Of(AuctionPolicy policy, Settings settings)
    {
        double[][] fits = [.. policy.Fits.Select((fit, period) => fit[..Length(policy, period)])];
        return StoredStoragePolicy.Of(policy.Space, policy.Basis, fits, settings);
    }

    public static AuctionPolicy Restore(StoredPolicy stored)
    {
        (StateSpace space, Basis basis) = StoredStoragePolicy.SpaceAndBasis(stored);
        Periods periods = space.Model.Periods!;
        var policy = new AuctionPolicy(space, basis, new Surprises(space.Model.Market, periods, 0), stored.Rows("fits", periods.Count));
        for (int period = 0; period < periods.Count; period++)
        {
            if (policy.Fits[period].Length != Length(policy, period))
                throw StoredPolicy.Damaged("fits");
        }
        return policy;
    }

    private static int Length(AuctionPolicy policy, int period) =>
        policy.Basis.Size * LeastSquares.FitStride(policy.Space.Rows(policy.Periods.End(period)));
}
