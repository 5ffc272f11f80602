using Orleans.Concurrency;

namespace Sluice.Grains.Interfaces.Running;

/// <summary>Hands out what a finished job stored, a record at a time. Named for the job.</summary>
internal interface IArchiveGrain : IGrainWithStringKey
{
    Task<Immutable<byte[]?>> Input();

    Task<Immutable<byte[]?>> Outcome();

    Task<Immutable<byte[]?>> PolicyPage(int page);

    /// <summary>Removes the job's fits, result and policy.</summary>
    [ResponseTimeout("00:30:00")]
    Task Discard();
}
