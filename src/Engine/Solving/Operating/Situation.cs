namespace Sluice.Engine.Solving;

/// <summary>What an operator knows when a decision is due.</summary>
/// <param name="Step">A step at which there is a decision.</param>
/// <param name="Inventories">Opening inventories or levels by name. A lone one that the user did not name has the name "".</param>
/// <param name="Observed">Factors, their drivers, inflows and counters such as <c>switches_left</c>, by name.</param>
/// <param name="Mode">The mode of the step before, if given.</param>
internal sealed record Situation(
    int Step, IReadOnlyDictionary<string, double> Inventories, IReadOnlyDictionary<string, double> Observed, string? Mode = null)
{
    public const string SwitchesLeft = "switches_left";

    /// <summary>What is observed as several values, one for each step from this one, as published prices are.</summary>
    public IReadOnlyDictionary<string, double[]> Curves { get; init; } = new Dictionary<string, double[]>();

    /// <summary>What is observed, with each curve's value at a step.</summary>
    public Dictionary<string, double> ObservedAt(int step)
    {
        Dictionary<string, double> values = new(Observed);
        foreach ((string name, double[] curve) in Curves)
            values[name] = curve[step - Step];
        return values;
    }

    public void RequireNoCurves(string cause)
    {
        if (Curves.Keys.FirstOrDefault() is { } name)
            throw new SituationException(Input.Observed, $"'{name}' has {Curves[name].Length} values, but {cause}");
    }

    /// <summary>A counter, which must be observed unless it is known to be full.</summary>
    public double Counter(string name, double full, bool isFull)
    {
        if (!Observed.TryGetValue(name, out double left))
            return isFull ? full : throw new SituationException(Input.Observed, $"'{name}' is needed.", wanted: name);
        return left >= 0 && left <= full
            ? left
            : throw new SituationException(Input.Observed, $"'{name}' must be from 0 to {full}, not {left}.");
    }

    /// <summary>The changes of mode that are left, of at most so many.</summary>
    public int Switches(int most)
    {
        double left = Counter(SwitchesLeft, most, isFull: Step == 0 || most == 0);
        return double.IsInteger(left)
            ? (int)left
            : throw new SituationException(Input.Observed, $"'{SwitchesLeft}' must be a whole number, not {left}.");
    }

    /// <summary>The last step's mode among some names. It may go unsaid at the start, or where it does not matter.</summary>
    public int ModeAmong(IReadOnlyList<string> names, int initial, bool matters)
    {
        if (Mode is null)
        {
            string cause = $"a change of mode matters here, so give the last step's: {string.Join(", ", names)}.";
            return Step == 0 || !matters ? initial : throw new SituationException(Input.Mode, cause);
        }

        int index = names.ToList().IndexOf(Mode);
        return index >= 0 ? index : throw new SituationException(Input.Mode, $"there is no mode '{Mode}'. {Spelling.Suggest(Mode, names)}");
    }
}

/// <summary>The things that an operator is told.</summary>
internal enum Input
{
    Inventory,
    Observed,
    Mode,
    Series,
    Step,
    Curve,
}

/// <summary>What an operator was told is at fault. The caller knows how its user gives each input, and says so.</summary>
/// <param name="wanted">The name of a number that the user should give, if that is the cure; "" for a lone one.</param>
internal sealed class SituationException(Input input, string cause, string? wanted = null) : Exception(cause)
{
    public Input Input => input;

    public string? Wanted => wanted;

    /// <summary>Refuses a name that the policy does not know.</summary>
    public static void ThrowIfUnknown(Input input, IEnumerable<string> given, IReadOnlyList<string> known)
    {
        if (given.Except(known).FirstOrDefault() is { } stranger)
            throw new SituationException(input, $"the policy knows nothing named '{stranger}'. {Spelling.Suggest(stranger, known)}");
    }
}
