using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.OpenApi;
using Tdrc.Scada.Access;

namespace Tdrc.Scada.Api;

internal static class ApiSetup
{
    public static void AddApi(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json =>
        {
            var options = json.SerializerOptions;
            options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
            options.NumberHandling = JsonNumberHandling.Strict;
            options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false));

            // A mistyped or missing key must not turn into a command with the value 0.
            options.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
            options.RespectRequiredConstructorParameters = true;
            options.RespectNullableAnnotations = true;
        });
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.AddOpenApi("v1", openApi =>
        {
            // Users' client generators read this version, and need not know a later one.
            openApi.OpenApiVersion = OpenApiSpecVersion.OpenApi3_1;
            openApi.ShouldInclude = route => route.RelativePath?.StartsWith("api/", StringComparison.Ordinal) ?? false;
            openApi.AddDocumentTransformer(Describe);
        });
    }

    public static void UseProblems(this WebApplication app) => app.Use(Problems.AnswerAsync);

    public static void MapApi(this WebApplication app)
    {
        app.MapOpenApi("/api/{documentName}/openapi.json").RequireRole(Role.Viewer);
        var api = app.MapGroup("/api/v1").RequireRole(Role.Viewer);
        PointRoutes.Map(api.MapGroup("").WithTags("Points"));
        HistoryRoutes.Map(api.MapGroup("").WithTags("History"));
        AlarmRoutes.Map(api.MapGroup("").WithTags("Alarms"));
        ControlRoutes.Map(api.MapGroup("").WithTags("Control"));
        AnalysisRoutes.Map(api.MapGroup("").WithTags("Analysis"));
        PlanRoutes.Map(api.MapGroup("").WithTags("Dispatch"));
        PolicyRoutes.Map(api.MapGroup("").WithTags("Policies"));
        SimulatorRoutes.Map(api.MapGroup("/simulator").WithTags("Simulator"));
        ExportRoutes.Map(api.MapGroup("/export").WithTags("Export"));
        AccessRoutes.Map(api.MapGroup("").WithTags("Access").RequireRole(Role.Administrator));
    }

    private static Task Describe(
        OpenApiDocument document, Microsoft.AspNetCore.OpenApi.OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info.Title = "TDRC Platform SCADA";
        document.AddComponent("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
        return Task.CompletedTask;
    }
}
