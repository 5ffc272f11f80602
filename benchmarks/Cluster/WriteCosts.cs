using System.Diagnostics;
using Azure.Storage.Blobs;
using Sluice.Grains.Storage;

namespace Sluice.Benchmarks.Cluster;

/// <summary>What writing to Azurite costs, in seconds.</summary>
/// <param name="Record">A small record.</param>
/// <param name="Byte">Each byte of a full page.</param>
internal sealed record WriteCosts(double Record, double Byte)
{
    public static WriteCosts Measure(string sluice)
    {
        using var cluster = new TrialCluster(sluice, 1);
        BlobContainerClient container = new BlobServiceClient(cluster.Storage).CreateBlobContainer("costs");
        double Median(int bytes, int writes) => Enumerable.Range(0, writes).Select(write =>
        {
            var content = new BinaryData(new byte[bytes]);
            long started = Stopwatch.GetTimestamp();
            container.UploadBlob($"{bytes}-{write}", content);
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }).Order().ElementAt(writes / 2);
        return new WriteCosts(Median(1024, 301), Median(RowPage.Bytes, 9) / RowPage.Bytes);
    }
}
