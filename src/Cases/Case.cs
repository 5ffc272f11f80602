using Sluice.Engine.Valuation;

namespace Sluice.Cases;

/// <summary>Loads case files.</summary>
public static class Case
{
    /// <summary>Reads and checks a YAML or JSON case, with the series files that it names, without solving it.</summary>
    /// <param name="path">The case file. Series files are found from its folder.</param>
    /// <param name="overrides">Changes to the case, each as <c>key.path=value</c>.</param>
    /// <exception cref="CaseException">A file cannot be read, or the case is impossible.</exception>
    public static Job Load(string path, params IReadOnlyList<string> overrides)
    {
        CaseFile file = CaseFile.Load(path, overrides);
        file.Locating(Methods.Plan);
        return file.Job;
    }
}
