using Sluice.Engine.Formulas;
using Sluice.Engine.Processes;
using Sluice.Engine.Time;

namespace Sluice.Cases.Reading;

internal enum ParameterKind { Number, Text, Quantity, Unit, ByName, ByPair, Columns, Series, Block, List }

/// <summary>A key of a block, with the keys of its own blocks if it holds any.</summary>
internal sealed record Parameter(string Key, string Meaning, ParameterKind Kind, bool IsRequired, IReadOnlyList<Parameter>? Inner = null);

/// <summary>Finds a block's keys by noting what its reader asks for. Every answer is empty.</summary>
internal sealed class ParameterList : IParameters
{
    private readonly List<Parameter> asked = [];

    /// <summary>The keys of a model's block, besides <c>model</c>.</summary>
    public static IReadOnlyList<Parameter> Of(ModelAttribute model) => Of(given => model.Read("", given));

    public static IReadOnlyList<Parameter> Of(Func<IParameters, object> read)
    {
        var list = new ParameterList();
        read(list);
        return list.asked;
    }

    public double Number(string key, string meaning) => Note(new(key, meaning, ParameterKind.Number, true), 0.0);

    public double? OptionalNumber(string key, string meaning) => Note(new(key, meaning, ParameterKind.Number, false), 0.0);

    public string Text(string key, string meaning, string? absent) => Note(new(key, meaning, ParameterKind.Text, absent is null), "");

    public Quantity Quantity(string key, string meaning, Quantity? absent) =>
        Note(new(key, meaning, ParameterKind.Quantity, absent is null), 0.0);

    public Quantity? OptionalQuantity(string key, string meaning) => Quantity(key, meaning, 0);

    public Observations? Observations(string key, string meaning) =>
        Note<Observations?>(new(key, meaning, ParameterKind.Series, false), null);

    public T? Saved<T>(string key, string meaning)
        where T : class => Note<T?>(new(key, meaning, ParameterKind.Text, false), null);

    public TimeUnit Unit(string key, string meaning) => Note(new(key, meaning, ParameterKind.Unit, false), TimeUnit.Step);

    public IEnumerable<(string, Quantity)> ByName(string key, string meaning) =>
        Note<(string, Quantity)[]>(new(key, meaning, ParameterKind.ByName, true), []);

    public IEnumerable<(string, string, Quantity)> ByPair(string key, string meaning) =>
        Note<(string, string, Quantity)[]>(new(key, meaning, ParameterKind.ByPair, true), []);

    public double[][] Columns(string key, string meaning) => Note<double[][]>(new(key, meaning, ParameterKind.Columns, true), []);

    public T? Block<T>(string key, string meaning, Func<IParameters, T> read)
        where T : class => Note<T?>(new(key, meaning, ParameterKind.Block, false, Of(read)), null);

    public T[] List<T>(string key, string meaning, int most, Func<IParameters, int, T> read)
        where T : class => Note<T[]>(new(key, meaning, ParameterKind.List, true, Of(item => read(item, 0))), []);

    private T Note<T>(Parameter parameter, T answer)
    {
        asked.Add(parameter);
        return answer;
    }
}
