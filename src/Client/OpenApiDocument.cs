using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Sluice.Cases.Results;

namespace Sluice.Client;

/// <summary>Adds to the generated OpenAPI document what holds for every route: the key, and the form of errors.</summary>
internal static class OpenApiDocument
{
    public static void Configure(OpenApiOptions options) => options.AddDocumentTransformer(async (document, context, cancellation) =>
    {
        document.Info =
            new OpenApiInfo { Title = "Sluice", Version = ResultJson.Release, Description = "Values energy storage under uncertainty." };
        document.Servers = [];
        document.AddComponent<IOpenApiSecurityScheme>(
            "key", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("key", document)] = [] }];
        document.AddComponent<IOpenApiSchema>(nameof(Problem), await context.GetOrCreateSchemaAsync(typeof(Problem), null, cancellation));
        var problem = new OpenApiMediaType { Schema = new OpenApiSchemaReference(nameof(Problem), document) };
        var content = new Dictionary<string, OpenApiMediaType> { [Problem.MediaType] = problem };
        foreach (OpenApiOperation operation in document.Paths.Values.SelectMany(path => path.Operations!.Values))
            operation.Responses!["default"] = new OpenApiResponse { Description = "An error.", Content = content };
    });
}
