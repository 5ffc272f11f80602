using System.CommandLine;
using Sluice.Grains.Silos;

namespace Sluice.Cli.Options;

/// <summary>The flags of a process that has a silo.</summary>
internal sealed class SiloOptions(Command verb)
{
    private readonly Option<string> threads = verb.AddText("--threads", "N", "The cores that jobs may use. By default, all.");
    private readonly Option<string> memory = verb.AddText(
        "--memory", "MB", "The memory that jobs may reserve. By default, 60% of what the process may use.");

    public SiloResources Resources(ParseResult parsed)
    {
        var usual = new SiloResources();
        return usual with
        {
            Cores = (int?)parsed.GetNumber(threads, 1, 1024) ?? usual.Cores,
            MemoryBytes = parsed.GetNumber(memory, 1, int.MaxValue) << 20 ?? usual.MemoryBytes,
        };
    }
}
