using Sluice.Benchmarks;
using Sluice.Benchmarks.Papers;
using Sluice.Benchmarks.Speed;

int peer = Array.IndexOf(args, "--peer") is >= 0 and int at ? at : args.Length;
switch (args[..peer])
{
    case ["speed", .. string[] sections]:
        return SpeedPage.Create(new Lazy<string>(Checkout.Publish), [.. args.Skip(peer + 1)]).Regenerate(sections);
    case ["papers", .. string[] sections]:
        return PapersPage.Create().Regenerate(sections);
    case [KernelPeak.Probe]:
        Console.Write(KernelPeak.Rates());
        return 0;
    default:
        Console.Error.WriteLine("""
            Usage: dotnet run -c Release --project benchmarks -- COMMAND

              speed [SECTION...] [--peer COMMAND...]   Measures speed, memory and scale, and rewrites docs/benchmarks.md.
                                                       The peer is a command that values the salt dome with StOpt.
              papers [SECTION...]                      Runs the papers' experiments and rewrites docs/papers.md.
            """);
        return 2;
}
