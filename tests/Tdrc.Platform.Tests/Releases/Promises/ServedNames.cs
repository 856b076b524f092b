using System.Text.Json;
using Microsoft.AspNetCore.Routing;
using Tdrc.Cases;
using Tdrc.Cli;
using Tdrc.Cli.Up;
using Tdrc.Hosting;

namespace Tdrc.Platform.Tests.Releases;

/// <summary>A running platform's routes and pages, and the API's parameters and keys as its OpenAPI document has them.</summary>
internal static class ServedNames
{
    public static async Task<List<string>> AllAsync(string caseFolder, TempFolder folder)
    {
        var cancellation = TestContext.Current.CancellationToken;
        var plan = new PlatformPlan(CaseFolder.Load(caseFolder), folder.Combine("data"))
        {
            Settings = [("Gateway:Start", "2024-01-02T00:00Z"), ("Gateway:Speed", "0"), ("Ems:Lockstep", "true")],
        };
        await using var platform = await Cli.Up.Platform.StartAsync(plan, cancellation);
        var welcome = await Welcome.ToAsync(platform, plan.Case, cancellation);
        using var api = new ScadaApi(welcome.HttpsUrl, welcome.CaFile, welcome.TokenFile);
        var document = await api.GetAsync("openapi.json");
        List<string> names = [.. CommandResults.Keys("json up: ", JsonSerializer.SerializeToElement(welcome, Terminal.Json))];
        foreach (var route in platform.Get<EndpointDataSource>(ServiceNames.Scada).Endpoints.OfType<RouteEndpoint>())
        {
            var methods = route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["any"];
            names.AddRange(methods.Select(method => $"route {method} {route.RoutePattern.RawText}"));
        }

        foreach (var path in Members(document, "paths"))
        {
            names.AddRange(
                path.Value.EnumerateObject().SelectMany(call => Operation($"api {call.Name} {path.Name}", call.Value, document)));
        }

        foreach (var list in new[] { "points", "samples?tag=system.load_mw", "events", "alarms", "commands", "audit" })
        {
            var name = list.Split('?')[0];
            var table = await api.Http.GetStringAsync($"/api/v1/export/{name}.csv{list[name.Length..]}", cancellation);
            names.AddRange(table.Split('\n')[0].Trim().Split(',').Select(column => $"export {name}: {column}"));
        }

        // The framework's own routes come and go with it.
        return names.FindAll(name => !name.Contains(" /_", StringComparison.Ordinal) && !name.Contains("unimplemented"));
    }

    private static IEnumerable<string> Operation(string name, JsonElement operation, JsonElement document)
    {
        IEnumerable<string> Body(string label, JsonElement body) =>
            Members(body, "content").SelectMany(media => Keys(label, Member(media.Value, "schema"), document));

        return
        [
            .. Items(operation, "parameters").Select(parameter => $"{name} parameter {parameter.GetProperty("name")}"),
            .. Body($"{name} takes ", Member(operation, "requestBody")),
            .. Members(operation, "responses").SelectMany(response => Body($"{name} gives ", response.Value)),
        ];
    }

    private static IEnumerable<string> Keys(string path, JsonElement schema, JsonElement document)
    {
        if (Member(schema, "$ref") is { ValueKind: JsonValueKind.String } reference)
        {
            schema = document.GetProperty("components").GetProperty("schemas").GetProperty($"{reference}".Split('/')[^1]);
        }

        return
        [
            .. Members(schema, "properties")
                .SelectMany(key => Keys($"{path}.{key.Name}", key.Value, document).Append($"{path}.{key.Name}")),
            .. Items(schema, "enum").Select(value => $"{path}={value}"),
            .. Items(schema, "oneOf").SelectMany(choice => Keys(path, choice, document)),
            .. Member(schema, "items") is { ValueKind: JsonValueKind.Object } item ? Keys($"{path}[]", item, document) : [],
        ];
    }

    private static JsonElement Member(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var member) ? member : default;

    private static List<JsonProperty> Members(JsonElement json, string name) =>
        Member(json, name) is { ValueKind: JsonValueKind.Object } members ? [.. members.EnumerateObject()] : [];

    private static List<JsonElement> Items(JsonElement json, string name) =>
        Member(json, name) is { ValueKind: JsonValueKind.Array } items ? [.. items.EnumerateArray()] : [];
}
