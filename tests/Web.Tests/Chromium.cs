[assembly: AssemblyFixture(typeof(Sluice.Web.Tests.Chromium))]

namespace Sluice.Web.Tests;

/// <summary>The one browser that all tests share. It is installed if the machine has none.</summary>
public sealed class Chromium : IAsyncLifetime
{
    /// <summary>In milliseconds. Only a fault takes this long, even on a crowded machine.</summary>
    public const float Patience = 60_000;

    private static readonly string[] Names =
        ["chromium", "chromium-browser", "google-chrome", "chrome.exe", "microsoft-edge", "msedge.exe"];
    private IPlaywright? playwright;
    private IBrowser? browser;
    private string obstacle = "";

    public async ValueTask InitializeAsync()
    {
        SetDefaultExpectTimeout(Patience);
        playwright = await Playwright.CreateAsync();
        try
        {
            browser = await playwright.Chromium.LaunchAsync(
                new() { ExecutablePath = Find() ?? await InstallAsync(), Args = ["--disable-gpu", "--disable-quic"] });
        }
        catch (Exception fault) when (fault is PlaywrightException or TimeoutException)
        {
            obstacle = $"No browser could be found or installed. Install Chromium, or name one in SLUICE_CHROMIUM. {fault.Message}";
        }
    }

    /// <summary>Opens a fresh tab. With no browser the test is skipped, except in CI, where it fails.</summary>
    internal async Task<Tab> OpenAsync(string address)
    {
        Assert.SkipWhen(browser is null && Environment.GetEnvironmentVariable("CI") != "true", obstacle);
        Assert.True(browser is not null, obstacle);

        // A zone far from any case's shows that dates do not depend on the reader's.
        IBrowserContext context = await browser.NewContextAsync(new() { TimezoneId = "Pacific/Honolulu" });
        var tab = new Tab(await context.NewPageAsync(), address);
        await tab.Page.GotoAsync(address);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }

    private static string? Find() => Environment.GetEnvironmentVariable("SLUICE_CHROMIUM") ?? (
        from name in Names
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    /// <summary>The path of Debian's Chromium, or null for Playwright's own.</summary>
    private static async Task<string?> InstallAsync()
    {
        if (!Environment.IsPrivilegedProcess || !File.Exists("/etc/debian_version"))
        {
            Microsoft.Playwright.Program.Main(["install", "--only-shell", "chromium"]);
            return null;
        }
        const string Install = "apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends chromium";
        using var apt = new Child("sh", ["-c", Install]);
        await apt.ExitAsync();
        return Find();
    }
}
