using System.Diagnostics;

namespace Sluice.Benchmarks;

/// <summary>One measurement, and how to write it as Markdown.</summary>
internal sealed record Section(string Name, Func<string> Markdown);

/// <summary>A docs page whose figures stand between each section's <c>begin</c> and <c>end</c> comments. Its prose is left alone.</summary>
internal sealed class Page(string relativePath, params Section[] sections)
{
    /// <summary>Measures the named sections, or all if none is named, and returns the exit code.</summary>
    public int Regenerate(string[] names)
    {
        string[] known = [.. sections.Select(section => section.Name)];
        if (names.Except(known).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no section '{unknown}'. Choose from: {string.Join(", ", known)}.");
            return 2;
        }

        string path = Checkout.PathOf(relativePath);
        foreach ((string name, Func<string> markdown) in sections.Where(section => names.Length == 0 || names.Contains(section.Name)))
        {
            var clock = Stopwatch.StartNew();
            string text = markdown().Trim();
            Console.WriteLine($"{name} ({clock.Elapsed.TotalSeconds:F0} s)\n\n{text}\n");

            (string page, string begin, string end) = (File.ReadAllText(path), $"<!-- begin {name} -->", $"<!-- end {name} -->");
            (int from, int to) = (page.IndexOf(begin, StringComparison.Ordinal), page.IndexOf(end, StringComparison.Ordinal));
            if (from < 0 || to < from)
            {
                Console.Error.WriteLine($"{path} needs the line {begin} and, after it, {end}.");
                return 1;
            }
            File.WriteAllText(path, $"{page[..(from + begin.Length)]}\n\n{text}\n\n{page[to..]}");
        }
        return 0;
    }
}
