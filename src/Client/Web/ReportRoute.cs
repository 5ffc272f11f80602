using Sluice.Cases.Campaigns;
using Sluice.Cases.Reports;
using Sluice.Client.Access;
using Sluice.Client.Jobs;
using Sluice.Engine.Valuation;
using Sluice.Grains.Interfaces.Running;
using Sluice.Grains.Interfaces.Service;
using Sluice.Grains.Storage;

namespace Sluice.Client.Web;

/// <summary>A job's report: the whole file or, for the web page, only the data that it draws.</summary>
internal static class ReportRoute
{
    private const string DataType = "application/vnd.sluice.report+json";

    public static async Task<IResult> GetAsync(Caller caller, string id, IGrainFactory grains, Intake intake, HttpRequest request)
    {
        JobStatus job = await JobRoutes.FindAsync(caller, id, grains);
        Report report = await (job.Kind == JobKind.Campaign ? OfCampaignAsync(caller, job, grains) : OfValuationAsync(caller, job, grains));
        bool wantsData = request.Headers.Accept == DataType;
        return await intake.ReadAsync(caller, () => wantsData
            ? JobRoutes.Written(DataType, null, report.WriteData)
            : JobRoutes.Written("text/html; charset=utf-8", ReportPage.Name, stream => ReportPage.Write(stream, report)));
    }

    private static async Task<Report> OfValuationAsync(Caller caller, JobStatus job, IGrainFactory grains) => Report.Of(
        job.Name, await JobRoutes.ReadResultAsync(caller, job, grains, withPolicy: false), await InputsAsync(caller, job.Id, grains));

    // The inputs are the first member's, less the overrides that the table shows.
    private static async Task<Report> OfCampaignAsync(Caller caller, JobStatus job, IGrainFactory grains)
    {
        Table table = await JobRoutes.ReadCampaignAsync(caller, job, grains);
        CaseBundle first = await InputsAsync(caller, JobIds.Member(job.Id, 0), grains);
        bool IsShared(string assignment) => table.Columns.All(column => column.Name != assignment.Split('=')[0]);
        return Report.Of(job.Name, table, first with { Set = [.. first.Set.Where(IsShared)] });
    }

    private static async Task<CaseBundle> InputsAsync(Caller caller, string id, IGrainFactory grains) => StoredJson.Read<CaseBundle>(
        JobIds.AsMember(id) is var (campaign, index)
            ? (await grains.GetGrain<ICampaignGrain>(JobIds.Key(caller.Name, campaign)).Bundle(index)).Value
            : (await grains.GetGrain<IArchiveGrain>(JobIds.Key(caller.Name, id)).Input()).Value ?? throw JobRoutes.NoSuchJob());
}
