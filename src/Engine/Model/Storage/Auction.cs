namespace Sluice.Engine.Storage;

/// <summary>Flows are chosen for a period at a time, and cannot be changed within it.</summary>
public sealed record Auction
{
    /// <summary>The steps in a period, counted from step 0; null for each calendar day.</summary>
    public int? Every { get; init; }

    /// <summary>Whether a period's own prices are known when its flows are chosen.</summary>
    public required AuctionPrices Prices { get; init; }
}

/// <summary>What is known when the flows of an <see cref="Auction"/> are chosen.</summary>
public enum AuctionPrices
{
    /// <summary>Only the earlier periods' prices, as in a day-ahead auction.</summary>
    Hidden,

    /// <summary>The period's own prices too, as under a dynamic tariff.</summary>
    Published,
}
