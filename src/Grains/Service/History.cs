using Sluice.Grains.Storage;

namespace Sluice.Grains.Service;

/// <summary>The ids of all a tenant's jobs by sequence number, in pages, so that no record grows with the years.</summary>
internal sealed class History(Store store, string tenant)
{
    private const int PageSize = 200;

    public Task AddAsync(long sequence, string id) =>
        Page(sequence / PageSize)
            .UpdateAsync(page => page?.Any(entry => entry.Sequence == sequence) == true ? page : [.. page ?? [], new(sequence, id)]);

    public Task RemoveAsync(long sequence) =>
        Page(sequence / PageSize)
            .UpdateAsync(page => page?.Where(entry => entry.Sequence != sequence).ToArray() is [_, ..] left ? left : null);

    /// <summary>Up to <paramref name="count"/> entries below a sequence number, newest first.</summary>
    public async Task<List<Entry>> BeforeAsync(long sequence, int count)
    {
        List<Entry> found = [];
        for (long page = (sequence - 1) / PageSize; page >= 0 && found.Count < count; page--)
        {
            Entry[] entries = await Page(page).GetAsync() ?? [];
            found.AddRange(
                entries.Where(entry => entry.Sequence < sequence).OrderByDescending(entry => entry.Sequence).Take(count - found.Count));
        }
        return found;
    }

    private Stored<Entry[]> Page(long page) => new(store, RecordNames.History(tenant, page));

    public sealed record Entry(long Sequence, string Id);
}
