using System.CommandLine;
using Sluice.Cli.Options;
using Sluice.Client;
using Sluice.Client.Access;

namespace Sluice.Cli.Verbs;

internal static class ServeVerb
{
    public static Command Create()
    {
        var verb = new Command("serve", "Run the service on this machine: one silo and the API, with state in SQLite.\n"
            + "Example: sluice serve --data sluice-data");
        Option<string> data = verb.AddText("--data", "FOLDER", "Where the state is kept. By default, sluice-data.");
        var api = new ApiOptions(verb);
        var silo = new SiloOptions(verb);
        verb.SetAction(async (parsed, stop) =>
        {
            string folder = Path.GetFullPath(parsed.GetValue(data) is { Length: > 0 } given ? given : "sluice-data");
            using FileStream claim = Claim(folder);
            string hashFile = Path.Combine(folder, "admin-key.sha256");
            string? hash = ApiOptions.AdminKeyHash()
                ?? (File.Exists(hashFile) && File.ReadAllText(hashFile).Trim() is { Length: 64 } kept ? kept : null);
            string? made = hash is null ? Keys.Create() : null;
            ApiSettings settings = api.Settings(parsed, hash ?? Keys.Hash(made!));
            await Servers.RunAsync(() => Api.Build(settings, silo.Resources(parsed), Path.Combine(folder, "sluice.db")), stop, () =>
            {
                // Kept only once it has been shown, so that a failed first start cannot lock the administrator out.
                if (made is null)
                    return;
                Console.Out.WriteLine($"Administrator key, shown only this once: {made}");
                File.WriteAllText(hashFile, Keys.Hash(made));
            });
        });
        return verb;
    }

    /// <summary>Makes the folder, for this user only, and keeps a second server out of it.</summary>
    private static FileStream Claim(string folder)
    {
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            return new FileStream(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"--data {folder} cannot be used; is another server using it? {exception.Message}");
        }
    }
}
