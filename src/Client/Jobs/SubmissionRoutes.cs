using Microsoft.AspNetCore.Mvc;
using Sluice.Client.Access;
using Sluice.Grains.Interfaces.Service;

namespace Sluice.Client.Jobs;

internal static class SubmissionRoutes
{
    public static void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("/check", (Caller caller, CaseRequest request, Intake intake) => intake.CheckAsync(caller, request.ToBundle()))
            .WithName("checkCase").WithSummary("Validates a case without solving it.");

        routes.MapPost("/jobs", SubmitCaseAsync).WithName("submitCase").Produces<JobStatus>(202).Produces<JobStatus>()
            .WithSummary("Submits a valuation. Repeated with the same Idempotency-Key, it returns the first job with status 200.");

        routes.MapPost("/campaigns", SubmitCampaignAsync).WithName("submitCampaign").Produces<JobStatus>(202).Produces<JobStatus>()
            .WithSummary("Submits a campaign, which is then a job like any other.");
    }

    private static async Task<IResult> SubmitCaseAsync(
        Caller caller, CaseRequest request, [FromHeader(Name = "Idempotency-Key")] string? key, Intake intake) =>
        Acknowledge(await intake.SubmitAsync(caller, request, key));

    private static async Task<IResult> SubmitCampaignAsync(
        Caller caller, CampaignRequest request, [FromHeader(Name = "Idempotency-Key")] string? key, Intake intake) =>
        Acknowledge(await intake.SubmitAsync(caller, request, key));

    private static IResult Acknowledge((JobStatus Status, bool IsNew) job) =>
        job.IsNew ? Results.Accepted($"/v1/jobs/{job.Status.Id}", job.Status) : Results.Ok(job.Status);
}
