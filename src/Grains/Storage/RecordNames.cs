namespace Sluice.Grains.Storage;

/// <summary>The name of every stored record. A job or campaign is named <c>tenant/id</c>.</summary>
internal static class RecordNames
{
    public const string Registry = "registry";

    public static string Tenant(string tenant) => $"tenants/{tenant}/queue";

    public static string History(string tenant, long page) => $"tenants/{tenant}/history/{page}";

    public static string Status(string job) => $"jobs/{job}/status";

    public static string Input(string job) => $"jobs/{job}/input";

    public static string Journal(string job, int page) => $"jobs/{job}/journal/{page}";

    public static string Outcome(string job) => $"jobs/{job}/outcome";

    public static string Policy(string job, int page) => $"jobs/{job}/policy/{page}";

    public static string Members(string campaign) => $"jobs/{campaign}/members";
}
