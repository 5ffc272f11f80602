namespace Sluice.Cli.Tests;

public sealed class RemoteTests
{
    [Fact]
    public async Task The_remote_verbs_print_what_local_runs_print_and_outlast_a_restart()
    {
        using var desk = new Desk();
        using Child first = desk.Start("serve --data ~/data --urls http://127.0.0.1:0");
        string url = desk.Environment["SLUICE_URL"] = await first.AddressAsync();
        string admin = desk.Environment["SLUICE_ADMIN_KEY"] = await first.ReadAsync(@"Administrator key.*: (\S+)");
        string key = desk.Environment["SLUICE_KEY"] = (await desk.RunAsync("tenant add gas-desk")).Text.TrimEnd();
        Assert.Matches("^sluice_[0-9a-f]{64}$", key);
        async Task<string> SubmitAsync(string flags) => (await desk.RunAsync($"submit {flags}")).Text.TrimEnd();
        async Task AssertRefusedAsync(string line, int exit, string message) =>
            Assert.Equal((line, exit, true),
                await desk.RunAsync(line) is var outcome ? (line, outcome.Exit, outcome.Errors.Contains(message)) : default);

        string id = await SubmitAsync("~/random.yaml --detail");
        Assert.Equal(await desk.RunAsync("value ~/random.yaml --detail --json"), await desk.RunAsync($"result {id} --wait --json"));
        Assert.Equal(await desk.RunAsync("value ~/random.yaml --out ~/out"), await desk.RunAsync($"result {id} --policy ~/fetched.zip"));
        Assert.Equal(File.ReadAllBytes(desk.PathOf("out/policy.zip")), File.ReadAllBytes(desk.PathOf("fetched.zip")));
        const string Campaign = "~/known.yaml --sweep storage.max=1,-1,2";
        Assert.Equal(
            await desk.RunAsync($"campaign {Campaign} --csv"), await desk.RunAsync($"result {await SubmitAsync(Campaign)} --wait --csv"));
        await AssertRefusedAsync("submit ~/known.yaml --set storage.min=0.5", 2, "known.yaml:8: storage.initial");
        await AssertRefusedAsync("serve --data ~/data", 2, "another server");

        Assert.StartsWith("running 0,", (await desk.RunAsync("tenant quota gas-desk --running 0")).Text);
        string waiting = await SubmitAsync("~/known.yaml"), unwanted = await SubmitAsync("~/known.yaml");
        await AssertRefusedAsync($"result {waiting}", 1, "Add --wait");
        Assert.Equal("cancelled\n", (await desk.RunAsync($"cancel {unwanted}")).Text);
        Assert.Equal("", (await desk.RunAsync($"delete {unwanted}")).Text);
        await AssertRefusedAsync($"status {unwanted}", 2, "no such job");

        Assert.Equal(0, await first.SignalAsync("TERM"));
        await AssertRefusedAsync("list", 1, "cannot be reached");
        desk.Environment.Remove("SLUICE_ADMIN_KEY");
        using Child second = desk.Start($"serve --data ~/data --urls {url}");
        await second.AddressAsync();
        Assert.DoesNotContain("key", second.Output);
        desk.Environment["SLUICE_ADMIN_KEY"] = admin;
        Assert.StartsWith("running 2,", (await desk.RunAsync("tenant quota gas-desk --running 2")).Text);
        Assert.Equal(5, (double)(await desk.RunAsync($"result {waiting} --wait --json")).Json["value"], 1e-9);

        string fresh = (await desk.RunAsync("tenant rotate gas-desk")).Text.TrimEnd();
        await AssertRefusedAsync("list", 1, "revoked");
        desk.Environment["SLUICE_KEY"] = fresh;
        Assert.Matches($@"{waiting}.*\n.*known.yaml\n{id}.*succeeded.*Køge <b>", (await desk.RunAsync("list")).Text);
        Assert.All([admin, key, fresh], secret => Assert.DoesNotContain(secret, first.Errors + second.Errors));
    }
}
