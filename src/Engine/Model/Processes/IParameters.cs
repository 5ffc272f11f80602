namespace Sluice.Engine.Processes;

/// <summary>
/// The keys of a factor's block. Each question names a key and says what it means. A key is required unless the question gives a
/// value for its absence or can be answered with null.
/// </summary>
internal interface IParameters
{
    const string InitialMeaning = "The value at step 0, before any shape.";

    double Initial() => Number("initial", InitialMeaning);

    double Number(string key, string meaning);

    double? OptionalNumber(string key, string meaning);

    string Text(string key, string meaning, string? absent = null);

    Quantity Quantity(string key, string meaning, Quantity? absent = null);

    Quantity? OptionalQuantity(string key, string meaning);

    /// <summary>A dated series on the calendar's steps, as far as it goes before and after the start, if the key is there.</summary>
    Observations? Observations(string key, string meaning);

    /// <summary>What a JSON file holds, if the key names one.</summary>
    T? Saved<T>(string key, string meaning)
        where T : class;

    /// <summary>A unit of time, which is a step if the key is absent.</summary>
    TimeUnit Unit(string key, string meaning);

    /// <summary>A quantity for each of the user's own names.</summary>
    IEnumerable<(string Name, Quantity Value)> ByName(string key, string meaning);

    /// <summary>A quantity for pairs of the user's own names.</summary>
    IEnumerable<(string From, string To, Quantity Value)> ByPair(string key, string meaning);

    /// <summary>Several series, each with a value for every step.</summary>
    double[][] Columns(string key, string meaning);

    /// <summary>A block within this one, if it is there.</summary>
    T? Block<T>(string key, string meaning, Func<IParameters, T> read)
        where T : class;

    /// <summary>A list of at most so many blocks, each read with its index.</summary>
    T[] List<T>(string key, string meaning, int most, Func<IParameters, int, T> read)
        where T : class;
}
