namespace Sluice.Benchmarks;

/// <summary>The source tree that this program was built from.</summary>
internal static class Checkout
{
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
