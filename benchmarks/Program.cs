using Sluice.Benchmarks;
using Sluice.Benchmarks.Papers;
using Sluice.Benchmarks.Reservoirs;
using Sluice.Benchmarks.Service;
using Sluice.Benchmarks.Speed;

Command[] commands =
[
    new("papers", "[SECTION...]", "Runs the papers' experiments and rewrites their tables in docs/papers.md.", PapersPage.Regenerate),
    new("speed", "SLUICE PEER...", "Times whole runs of the command against StOpt, on each vector width and thread count.",
        StorageSpeed.AgainstPeer),
    new("bound", "SLUICE", "Times default runs of the storage examples with and without the upper bound.", StorageSpeed.CostOfBound),
    new("simplex", "[4|10]", "Times our simplex method against CLP and GLOP on the reservoir methods' programs.", KernelRace.Run),
    new("campaign", "SLUICE", "Runs 1,000 small valuations from five tenants on two silos and Azurite.", CampaignLoad.Run),
];

if (Array.Find(commands, command => command.Name == args.FirstOrDefault()) is { } chosen)
    return chosen.Run(args[1..]);

Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks -- COMMAND\n");
foreach (Command command in commands)
    Console.Error.WriteLine($"  {$"{command.Name} {command.Arguments}",-28} {command.Summary}");
return 2;
