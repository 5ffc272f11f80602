using Sluice.Benchmarks.Speed;

namespace Sluice.Benchmarks;

/// <summary>The source tree that this program was built from.</summary>
internal static class Checkout
{
    /// <summary>Publishes the command as a user would and returns its path, unless <c>SLUICE_COMMAND</c> names one to time.</summary>
    public static string Publish()
    {
        if (Environment.GetEnvironmentVariable("SLUICE_COMMAND") is { } given)
            return given;

        // A build server that outlived the build would compete with what is timed.
        new Timed(["dotnet", "publish", PathOf("src/Cli"), "-c", "Release", "-o", PathOf("artifacts/sluice"), "--disable-build-servers"])
            .Run();
        return PathOf("artifacts/sluice/sluice");
    }

    public static string PathOf(string relative)
    {
        for (DirectoryInfo? folder = new(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Cluster.sln")))
                return Path.Combine(folder.FullName, relative);
        }
        throw new DirectoryNotFoundException("The benchmarks must be built inside a checkout of Sluice.");
    }
}
