namespace Sluice.Engine.Reservoirs;

/// <summary>Where each reservoir's water goes.</summary>
internal sealed class Network
{
    /// <summary>What <c>spill_to</c> says where the spillway leaves the system.</summary>
    public const string Out = "out";

    // Beyond this, a policy that is worth having takes more cuts than a run can make.
    private const int MostReservoirs = 100;

    private readonly int[]?[] courses;

    public Network(IReadOnlyList<Reservoir> reservoirs)
    {
        if (reservoirs.Count is < 1 or > MostReservoirs)
            throw new ProblemException("reservoirs", $"must list from 1 to {MostReservoirs} reservoirs, not {reservoirs.Count}.");
        Names = [.. reservoirs.Select(reservoir => reservoir.Name)];
        RequireNames(Names, "reservoirs", "a reservoir");
        Downstream = new int[Count];
        SpillsTo = new int[Count];
        for (int i = 0; i < Count; i++)
        {
            Downstream[i] = Find(reservoirs[i].To, i, "to");
            SpillsTo[i] = reservoirs[i].SpillTo switch
            {
                null => Downstream[i],
                Out when !Names.Contains(Out) => -1,
                var name => Find(name, i, "spill_to"),
            };
        }
        courses = new int[Count][];
        for (int i = 0; i < Count; i++)
            Trace([i]);
        Order = [.. Enumerable.Range(0, Count).OrderByDescending(i => Course(i).Length)];
    }

    public int Count => Names.Length;

    public string[] Names { get; }

    /// <summary>The reservoir that the turbines lead to, or -1 where the water leaves the system.</summary>
    public int[] Downstream { get; }

    /// <summary>The same for the spillway.</summary>
    public int[] SpillsTo { get; }

    /// <summary>Every reservoir, after all those upstream of it.</summary>
    public int[] Order { get; }

    public static string Key(int reservoir, string key) => $"reservoirs[{reservoir}].{key}";

    /// <summary>Refuses an item of a list whose name is empty or taken.</summary>
    public static void RequireNames(string[] names, string list, string what)
    {
        for (int i = 0; i < names.Length; i++)
        {
            if (string.IsNullOrWhiteSpace(names[i]))
                throw new ProblemException($"{list}[{i}].name", "cannot be empty.");
            if (Array.IndexOf(names, names[i]) < i)
                throw new ProblemException($"{list}[{i}].name", $"there is already {what} named '{names[i]}'.");
        }
    }

    /// <summary>A reservoir, and then all those that its water may reach without a pump.</summary>
    public int[] Course(int reservoir) => courses[reservoir]!;

    /// <summary>Each reservoir's amount plus those of all the reservoirs upstream of it.</summary>
    public double[] WithUpstream(double[] amounts)
    {
        double[] sums = new double[Count];
        for (int i = 0; i < Count; i++)
        {
            foreach (int reached in Course(i))
                sums[reached] += amounts[i];
        }
        return sums;
    }

    private int Find(string? name, int i, string key)
    {
        int found = Array.IndexOf(Names, name);
        return found >= 0 || name is null
            ? found
            : throw new ProblemException(Key(i, key),
                $"there is no reservoir '{name}'. {Spelling.Suggest(name, Names.Except([Names[i]]))}");
    }

    // The course of a path's last reservoir.
    private int[] Trace(int[] path)
    {
        int i = path[^1];
        int first = Array.IndexOf(path, i);
        if (first < path.Length - 1)
        {
            throw new ProblemException(Key(i, Downstream[i] == path[first + 1] ? "to" : "spill_to"),
                $"water cannot flow in a circle: {string.Join(" to ", path[first..].Select(j => Names[j]))}.");
        }
        int[] Below(int next) => next < 0 ? [] : Trace([.. path, next]);
        return courses[i] ??= [i, .. Below(Downstream[i]).Union(Below(SpillsTo[i]))];
    }
}
