using System.CommandLine;

namespace Sluice.Cli.Verbs;

/// <summary>
/// Every verb, in the order that help lists them. All are built on every run, so a verb's <c>Create</c> names no type from
/// Orleans, ASP.NET or another large library: it leaves those to its action.
/// </summary>
internal static class VerbTable
{
    public static RootCommand Root() => new("Values and operates energy storage under uncertainty.")
    {
        NewVerb.Create(),
        ValueVerb.Create(),
        CheckVerb.Create(),
        ReadVerb.Create(),
        CompareVerb.Create(),
        DecideVerb.Create(),
        BacktestVerb.Create(),
        CutsVerb.Create(),
        CalibrateVerb.Create(),
        CampaignVerb.Create(),
        ServeVerb.Create(),
        SiloVerb.Create(),
        ApiVerb.Create(),
        TenantVerb.Create(),
        SubmitVerb.Create(),
        StatusVerb.Create(),
        ResultVerb.Create(),
        ListVerb.Create(),
        CancelVerb.Create(),
        DeleteVerb.Create(),
    };
}
