using System.CommandLine;
using Sluice.Cases;
using Sluice.Engine.Problems;

namespace Sluice.Cli.Options;

/// <summary>The CASE argument and the flags that override its keys.</summary>
internal sealed class CaseOptions(Command verb, string description = "The case file: YAML or JSON.")
{
    private readonly Argument<string> path = verb.AddArgument("CASE", description);
    private readonly Option<string> method = verb.AddText("--method", "NAME", "The method. By default, the best one for the case.");
    private readonly Option<string> paths = verb.AddText("--paths", "N", "The paths that the policy is fitted on.");
    private readonly Option<string> testPaths = verb.AddText("--test-paths", "N", "The fresh paths that the policy is valued on.");
    private readonly Option<string> seed = verb.AddText("--seed", "N", "The same seed gives the same bits.");
    private readonly Option<bool> noBound = verb.AddFlag("--no-bound", "Skip the upper bound.");
    private readonly Option<string> gap =
        verb.AddText("--gap", "SHARE", "Refine until the upper bound is this close to the value, such as 0.2%.");
    private readonly Option<string> timeLimit =
        verb.AddText("--time-limit", "SECONDS", "Stop refining toward the gap after about this long.");
    private readonly Option<bool> detail =
        verb.AddFlag("--detail", "Add quantiles, value at risk, trigger prices, sensitivities and the rolling intrinsic value.");
    private readonly Option<string[]> set =
        verb.AddList("--set", "key.path=value", "Override a key, such as storage.max=10. May be repeated.");

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    /// <exception cref="CaseException">The case cannot be read.</exception>
    public CaseFile Load(ParseResult parsed) => CaseFile.Load(Path(parsed), Overrides(parsed));

    /// <summary>Every flag as <c>key.path=value</c>. The named flags come last, so they win over <c>--set</c>.</summary>
    public List<string> Overrides(ParseResult parsed)
    {
        List<string> overrides = [.. parsed.GetValue(set) ?? []];
        if (parsed.GetValue(method) is { } name)
            overrides.Add($"method.name={name}");
        if (parsed.GetNumber(paths, 1, Limits.Paths) is { } training)
            overrides.Add($"method.paths={training}");
        if (parsed.GetNumber(testPaths, 1, Limits.Paths) is { } test)
            overrides.Add($"method.test_paths={test}");
        if (parsed.GetNumber(seed, long.MinValue, long.MaxValue) is { } number)
            overrides.Add($"method.seed={number}");
        if (parsed.GetValue(noBound))
            overrides.Add("method.bound=false");
        if (parsed.GetValue(gap) is { } share)
            overrides.Add($"method.gap={share}");
        if (parsed.GetValue(timeLimit) is { } seconds)
            overrides.Add($"method.time_limit={seconds}");
        if (parsed.GetValue(detail))
            overrides.Add("method.detail=true");
        return overrides;
    }
}
