using System.Reflection;

namespace Sluice.Cases;

/// <summary>Reads the files that are built into an assembly.</summary>
internal static class Embedded
{
    /// <summary>Those whose names begin with <paramref name="folder"/>, by the rest of their names.</summary>
    public static SortedDictionary<string, byte[]> Read(Assembly assembly, string folder)
    {
        var files = new SortedDictionary<string, byte[]>(StringComparer.Ordinal);
        foreach (string name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(folder, StringComparison.Ordinal)))
        {
            using Stream stream = assembly.GetManifestResourceStream(name)!;
            stream.ReadExactly(files[name[folder.Length..].Replace('\\', '/')] = new byte[stream.Length]);
        }
        return files;
    }
}
