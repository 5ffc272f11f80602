namespace Sluice.Engine.Reservoirs;

/// <summary>The gap that SDDP seeks and the vertices that it may use, where the case does not say.</summary>
internal static class SddpDefaults
{
    // A stage's own pivots take as long as pricing about this many cuts does.
    private const double PivotWork = 100;

    public static Settings Fill(Settings settings, ReservoirSystem system) =>
        settings with { Gap = settings.Gap ?? Gap(system), Vertices = settings.Vertices ?? Vertices(settings, system) };

    // The harder the case, the more each halving of the gap costs. With known inflows and straight lines it is one linear program.
    private static double Gap(ReservoirSystem system)
    {
        if (!system.Inflows.IsWalkable)
            return ReservoirSettings.SimulatedGap;
        if (system.Inflows.Scenarios > 1)
            return 5e-5;
        return system.Terminal.IsCurved || Array.Exists(system.Plants, plant => plant.IsCurved) ? 1e-5 : 1e-7;
    }

    private static int Vertices(Settings settings, ReservoirSystem system)
    {
        // Beside its outcomes, a vertex costs about four programs in the forward passes and the checks.
        double programs = system.Inflows.Outcomes.Sum(outcomes => outcomes.Length + 4.0);
        double rows = system.Dimension + 2;

        // Pricing the cuts grows with their square. The pivots of a stage with many rows may cost more, even with few cuts.
        double byCuts = Math.Sqrt(Budgets.VertexWork / (programs * rows * rows));
        double byPivots = Budgets.VertexWork / (programs * PivotWork * system.ProgramSize * system.ProgramSize);

        // Even the largest system gets a useful policy, and a small one gains nothing from more.
        int affordable = (int)Math.Clamp(Math.Min(byCuts, byPivots), 100, 5000);

        // A user who sets a gap or a time limit is ready to wait longer. Even the longest horizon gets a few passes.
        int patience = settings is { Gap: null, TimeLimit: null } ? 1 : 4;
        return Math.Min(patience * affordable, Math.Max(20, Budgets.Vertices / system.Steps));
    }
}
