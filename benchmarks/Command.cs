namespace Sluice.Benchmarks;

/// <summary>One benchmark. <paramref name="Run"/> takes the words after the name and returns the exit code.</summary>
internal sealed record Command(string Name, string Arguments, string Summary, Func<string[], int> Run);
