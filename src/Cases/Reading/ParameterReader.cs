using Sluice.Cases.Documents;
using Sluice.Engine.Formulas;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

/// <summary>Answers a factor model's questions from a block of a case.</summary>
internal sealed class ParameterReader(Block block, QuantityReader quantities) : IParameters
{
    public double Number(string key, string meaning) => block.Required(key).Number();

    public double? OptionalNumber(string key, string meaning) => block[key]?.Number();

    public string Text(string key, string meaning, string? absent) => block[key]?.Text() ?? absent ?? block.Required(key).Text();

    public Quantity Quantity(string key, string meaning, Quantity? absent) =>
        absent is { } value ? quantities.Read(block[key], value) : quantities.Read(block.Required(key));

    public Quantity? OptionalQuantity(string key, string meaning) => quantities.Optional(block[key]);

    public Observations? Observations(string key, string meaning) => block[key] is { } node ? quantities.Observations(node) : null;

    public T? Saved<T>(string key, string meaning)
        where T : class => block[key] is { } node ? quantities.Saved<T>(node) : null;

    public TimeUnit Unit(string key, string meaning) => block[key]?.Choice<TimeUnit>() ?? TimeUnit.Step;

    public IEnumerable<(string, Quantity)> ByName(string key, string meaning) =>
        block.Required(key).Entries().Select(entry => (entry.Name, quantities.Read(entry)));

    public IEnumerable<(string, string, Quantity)> ByPair(string key, string meaning) =>
        block.Required(key).Entries().SelectMany(from => from.Entries(), (from, to) => (from.Name, to.Name, quantities.Read(to)));

    public double[][] Columns(string key, string meaning) => block.Required(key) switch
    {
        { Kind: NodeKind.List } list => [.. list.Children.Select(series => series.Numbers())],
        var file => quantities.Columns(file),
    };

    public T? Block<T>(string key, string meaning, Func<IParameters, T> read)
        where T : class => block[key] is { } node ? Within(node, read) : null;

    public T[] List<T>(string key, string meaning, int most, Func<IParameters, int, T> read)
        where T : class
    {
        IReadOnlyList<Node> items = block.Required(key).List();
        return items.Count > most
            ? throw items[most].Fault($"is past the limit of {most} {key}.")
            : [.. items.Select((item, index) => Within(item, given => read(given, index)))];
    }

    private T Within<T>(Node node, Func<IParameters, T> read)
        where T : class
    {
        string[] keys = [.. ParameterList.Of(read).Select(parameter => parameter.Key)];
        return read(new ParameterReader(node.Block(keys), quantities));
    }
}
