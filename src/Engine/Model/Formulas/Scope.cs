namespace Sluice.Engine.Formulas;

/// <summary>
/// The names that a formula may use besides <c>pi</c>, <c>step</c>, <c>t</c> and the <see cref="CalendarNames"/>, which yield to them.
/// Variable i is read from row i.
/// </summary>
internal sealed record Scope(TimeGrid Time, params IReadOnlyList<string> Variables)
{
    public IReadOnlyList<(string Name, double Value)> Constants { get; init; } = [];

    /// <summary>Names that mean something elsewhere but may not be read here, each with the reason.</summary>
    public IReadOnlyList<(string Name, string Reason)> Barred { get; init; } = [];

    /// <summary>The problem's own names. They hide the calendar's even where they cannot be read, so that a name has one meaning.</summary>
    public IEnumerable<string> Taken { get; init; } = [];

    /// <summary>Checks a quantity and makes it ready to evaluate.</summary>
    /// <param name="range">The values it may take, checked wherever it is evaluated.</param>
    public BoundQuantity Bind(Quantity quantity, string key, ValueRange? range = null)
    {
        if (quantity.Blocks is not null)
            throw new ProblemException(key, "cannot be by block. Only a price, a cost of energy or a demand in a 'reservoirs' case can.");
        if (quantity.ByStep is { Length: int count } && count != Time.Steps && count != Time.Steps + 1)
        {
            throw new ProblemException(key, $"has {count} entries, but there are {Time.Steps} steps. "
                + $"Give {Time.Steps}, or {Time.Steps + 1} where the end is read too, as it is for bounds.");
        }
        Expression expression = quantity.Formula is { } text
            ? Resolve(FormulaParser.Parse(text, key), key)
            : Expression.Of(quantity.Constant);
        return new BoundQuantity(quantity, expression, this, key, range ?? ValueRange.Finite);
    }

    private Expression Resolve(Expression e, string key)
    {
        if (e.Operation != Operation.Name)
            return new Expression(e.Operation, Array.ConvertAll(e.Operands, operand => Resolve(operand, key))) { Number = e.Number };
        foreach ((string name, string reason) in Barred)
        {
            if (name == e.Name)
                throw new ProblemException(key, $"cannot read '{name}': {reason}");
        }
        for (int row = 0; row < Variables.Count; row++)
        {
            if (Variables[row] == e.Name)
                return new Expression(Operation.Variable) { Row = row };
        }
        foreach ((string name, double value) in Constants)
        {
            if (name == e.Name)
                return Expression.Of(value);
        }
        if (e.Name == "t")
            Time.RequireYears(key);
        return e.Name switch
        {
            "pi" => Expression.Of(Math.PI),
            "step" => new Expression(Operation.Step),
            "t" => new Expression(Operation.Years),
            _ when CalendarNames.All.Contains(e.Name) => ResolveCalendar(e.Name, key),
            _ => throw new ProblemException(key, $"the formula uses the unknown name '{e.Name}'. {Spelling.Suggest(e.Name, KnownNames())}"),
        };
    }

    private Expression ResolveCalendar(string name, string key)
    {
        if (Taken.Contains(name))
        {
            throw new ProblemException(key,
                $"cannot read '{name}': the case uses that name for something of its own. Rename that to read the calendar's '{name}'.");
        }
        if (!Time.HasDates)
            throw new ProblemException(key, $"the formula reads '{name}', which needs dates. Give 'time' as {{start, end, step}}.");
        return new Expression(Operation.Calendar) { Calendar = CalendarNames.On(Time, name) };
    }

    private IEnumerable<string> KnownNames()
    {
        IEnumerable<string> own = Variables.Where(name => name != "").Concat(Constants.Select(constant => constant.Name));
        IEnumerable<string> calendar = Time.HasDates ? CalendarNames.All.Except(Taken) : [];
        return own.Concat(["step", "t", "pi", .. calendar]).Except(Barred.Select(barred => barred.Name));
    }
}
