namespace Sluice.Engine.Formulas;

internal enum Operation
{
    Number, Name, Step, Years, Calendar, Variable,
    Negate, Abs, Exp, Log, Sqrt, Sin, Cos, Floor,
    Add, Subtract, Multiply, Divide, Power, Mod, Min, Max,
    Less, LessOrEqual, Equal, NotEqual,
    If,
}

/// <summary>A node of a parsed formula. Binding turns each name into a number, the step, a part of the time or a variable.</summary>
internal sealed class Expression(Operation operation, params Expression[] operands)
{
    public Operation Operation { get; } = operation;

    public Expression[] Operands { get; } = operands;

    public double Number { get; init; }

    public string Name { get; init; } = "";

    /// <summary>The row that holds a variable.</summary>
    public int Row { get; init; }

    /// <summary>The value of a part of the date, by step.</summary>
    public Func<int, double>? Calendar { get; init; }

    public int Depth { get; } = 1 + operands.Aggregate(0, (deepest, operand) => Math.Max(deepest, operand.Depth));

    /// <summary>Whether the value may differ between the columns of one step.</summary>
    public bool Varies { get; } = operation == Operation.Variable || Array.Exists(operands, operand => operand.Varies);

    public bool IsComparison => Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual;

    public static Expression Of(double number) => new(Operation.Number) { Number = number };

    public bool Any(Predicate<Expression> test) => test(this) || Array.Exists(Operands, operand => operand.Any(test));

    public bool Reads(int row) => Any(e => e.Operation == Operation.Variable && e.Row == row);

    public bool Reads(Predicate<int> rows) => Any(e => e.Operation == Operation.Variable && rows(e.Row));

    /// <summary>Whether this is a constant plus a weighted sum of the variables, so that its mean is its value at their means.</summary>
    public bool IsAffine => IsAffineIn(_ => true);

    /// <summary>The same in some of the variables, with the rest held still.</summary>
    public bool IsAffineIn(Predicate<int> rows) => !Reads(rows) || Operation switch
    {
        Operation.Variable => true,
        Operation.Negate or Operation.Add or Operation.Subtract => Array.TrueForAll(Operands, operand => operand.IsAffineIn(rows)),
        Operation.Multiply => Operands[0].Reads(rows)
            ? Operands[0].IsAffineIn(rows) && !Operands[1].Reads(rows)
            : Operands[1].IsAffineIn(rows),
        Operation.Divide => Operands[0].IsAffineIn(rows) && !Operands[1].Reads(rows),
        Operation.If => !Operands[0].Reads(rows) && Operands[1].IsAffineIn(rows) && Operands[2].IsAffineIn(rows),
        _ => false,
    };
}
