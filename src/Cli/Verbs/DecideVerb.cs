using System.CommandLine;
using System.Globalization;
using Sluice.Cases;
using Sluice.Cli.Options;
using Sluice.Cli.Terminal;
using Sluice.Engine.Problems;
using Sluice.Engine.Solving;
using Sluice.Engine.Storage;

namespace Sluice.Cli.Verbs;

internal static class DecideVerb
{
    public static Command Create()
    {
        var verb = new Command("decide",
            "Ask a saved policy what to do now, or a case what to do once its history ends.\n"
            + "Example: sluice decide results --date 2027-11-03 --inventory 4200 --observe price=17.4\n"
            + "Example: sluice decide battery.yaml --inventory 1");
        var policyOptions = new PolicyOptions(verb);
        var stepOptions = new StepOptions(verb);
        Option<string[]> inventory = verb.AddList("--inventory", "[NAME=]NUMBER", "The opening inventory, or each of several by name.");
        Option<string[]> observe =
            verb.AddList("--observe", "NAME=NUMBER", "A factor, a driver or a reservoir's inflow as seen now. May be repeated. "
                + "Under an auction: as seen at the step before the period, or for published prices a list with a number for each step.");
        Option<string> price = verb.AddText("--price", "NUMBER", "Short for --observe price=NUMBER.");
        Option<string> mode = verb.AddText("--mode", "NAME", "The mode of the step before, where a change of mode matters.");
        Option<bool> json = verb.AddJsonFlag();
        verb.SetAction((parsed, cancellation) =>
        {
            CaseFile? file = policyOptions.IsCase(parsed) ? policyOptions.Load(parsed, policyOptions.Assignments(parsed)) : null;
            (IOperator policy, Problem problem) = file is null
                ? policyOptions.Open(parsed)
                : (file.Locating(job => Walk.Of(job, policyOptions.Workers(parsed, cancellation))), file.Job.Problem);
            int step = stepOptions.Read(parsed, problem.Time, (policy as Walk)?.DueStep);
            string[] priced = parsed.GetValue(price) is { } given ? [$"price={given}"] : [];
            string[] observed = [.. parsed.GetValue(observe) ?? [], .. priced];
            Dictionary<string, double> inventories = Numbers(parsed.GetValue(inventory) ?? [], inventory);

            // Anywhere else, a comma is more likely a decimal mark.
            bool takesLists = problem is StorageProblem { Auction.Prices: AuctionPrices.Published };
            string[] lists = Array.FindAll(observed, given => takesLists && given.Contains(','));
            string[] numbers = Array.FindAll(observed, given => !lists.Contains(given));
            var situation = new Situation(step, inventories, Numbers(numbers, observe), parsed.GetValue(mode))
            {
                Curves = Flags.ByName(lists, observe).ToDictionary(
                    named => named.Key, named => Array.ConvertAll(named.Value.Split(','), text => Number(text, observe))),
            };
            IReadOnlyList<Reading> readings = file is null ? policy.Decide(situation) : file.Locating(_ => policy.Decide(situation));
            Reading[] when = problem.Time.HasDates
                ? [new("step", step), new("date", Word: problem.Time.DateText(step))]
                : [new("step", step)];
            Readings.Print([.. when, .. readings], parsed.GetValue(json));
            return Task.CompletedTask;
        });
        return verb;
    }

    private static Dictionary<string, double> Numbers(string[] assignments, Option flag) =>
        Flags.ByName(assignments, flag).ToDictionary(named => named.Key, named => Number(named.Value, flag));

    private static double Number(string text, Option flag) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw new UsageException($"{flag.Name}: '{text}' is not a number. Write it with a decimal point and no thousands separator.");
}
