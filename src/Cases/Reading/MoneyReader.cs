using Sluice.Cases.Documents;
using Sluice.Engine.Money;

namespace Sluice.Cases.Reading;

internal static class MoneyReader
{
    public static Discount Discount(Node? node)
    {
        if (node is not { Kind: NodeKind.Map })
            return new Discount(node?.Number() ?? 0);
        Node curve = node.Block("zero_rates").Required("zero_rates");
        ZeroRate[] rates =
            [.. curve.Entries().Select(entry => new ZeroRate(TimeReader.Date(entry.Name, entry).Date.ToDateOnly(), entry.Number()))];
        return rates.Length > 0
            ? new Discount { ZeroRates = [.. rates.OrderBy(rate => rate.Date)] }
            : throw curve.Fault("needs at least one date.");
    }

    public static Settlement? Settlement(Node? node) =>
        node is null ? null : new Settlement(node.Block("day_of_next_month").Required("day_of_next_month").Integer());
}
