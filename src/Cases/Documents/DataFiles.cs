using Sluice.Engine.Problems;

namespace Sluice.Cases.Documents;

/// <summary>Where the files that a case names come from.</summary>
internal abstract class DataFiles
{
    private readonly Dictionary<string, byte[]> opened = [];
    private long bytes, scanned;

    /// <summary>The files read so far, by the names that the case gives them.</summary>
    public IReadOnlyDictionary<string, byte[]> Opened => opened;

    /// <summary>What messages call a file.</summary>
    public abstract string Describe(string name);

    /// <summary>The content of the file that a node names.</summary>
    public byte[] Open(Node file)
    {
        string name = file.Text();
        byte[] content = opened.GetValueOrDefault(name) ?? Load(name, file);
        return (scanned += content.Length) <= FileLimits.ScannedBytes
            ? content
            : throw file.Fault($"the case's series together read more than the limit of {FileLimits.ScannedBytes >> 20} MB.");
    }

    protected abstract byte[] Read(string name);

    private byte[] Load(string name, Node file)
    {
        byte[] content;
        try
        {
            content = Read(name);
        }
        catch (CaseException fault)
        {
            throw file.Fault(fault.Message);
        }
        if ((bytes += content.Length) > FileLimits.DataBytes)
            throw file.Fault($"the case's data files together are larger than the limit of {FileLimits.DataBytes >> 20} MB.");
        return opened[name] = content;
    }
}

/// <summary>Files that came with a case. A name is only ever a key, never a path.</summary>
internal sealed class UploadedFiles(IReadOnlyDictionary<string, byte[]> files) : DataFiles
{
    public override string Describe(string name) => name;

    protected override byte[] Read(string name) => files.GetValueOrDefault(name)
        ?? throw new CaseException(name, null, null, $"no such file was sent with the case. {Spelling.Suggest(name, files.Keys)}");
}

/// <summary>Files on disk, found from one folder.</summary>
internal sealed class FolderFiles(string folder) : DataFiles
{
    // Cases travel between Windows and Unix, and both take the forward slash.
    public override string Describe(string name) => Path.Combine(folder, name.Replace('\\', '/'));

    /// <summary>Reads a file or a pipe, whose length cannot be known beforehand.</summary>
    public static byte[] ReadAll(string path, int limit)
    {
        try
        {
            if (Directory.Exists(path))
                throw new CaseException(path, null, null, "this is a folder, not a file.");
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite); // Excel may have it open.
            if (stream.CanSeek && stream.Length > limit)
                throw FileLimits.TooLarge(path, limit);
            using var content = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
            byte[] buffer = new byte[1 << 16];
            while (stream.Read(buffer) is > 0 and int count)
                content.Write(buffer, 0, content.Length + count <= limit ? count : throw FileLimits.TooLarge(path, limit));
            return content.Length == content.Capacity ? content.GetBuffer() : content.ToArray();
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new CaseException(path, null, null, $"there is no such file.{Neighbour(path)}", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new CaseException(path, null, null, $"the file cannot be read. {fault.Message}", fault);
        }
    }

    protected override byte[] Read(string name) => ReadAll(Describe(name), FileLimits.DataBytes);

    private static string Neighbour(string path)
    {
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } given ? given : ".";
        if (!Directory.Exists(folder))
            return "";
        IEnumerable<string> names =
            Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(1000).Select(file => Path.GetFileName(file));
        return Spelling.Suggest(Path.GetFileName(path), names) is var near && near.EndsWith('?') ? $" {near}" : "";
    }
}
