using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.Extensions.Options;

namespace Tdrc.Scada.Api;

/// <summary>
/// Says what is wrong with a request that could not be read, in the API's own terms. The framework's words name its types.
/// </summary>
internal static partial class RequestFaults
{
    public static string Describe(BadHttpRequestException fault, HttpContext http)
    {
        if (fault.InnerException is not JsonException && Parameter().Match(fault.Message) is { Success: true } parameter
            && !fault.Message.Contains("body", StringComparison.Ordinal))
        {
            var name = parameter.Groups["name"].Value;
            return http.Request.Query.ContainsKey(name)
                ? $"The parameter '{name}' must be {KindOfParameter(parameter.Groups["type"].Value)}."
                : $"The parameter '{name}' is missing.";
        }

        var json = http.RequestServices.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions;
        if (!http.Request.Path.StartsWithSegments("/api")
            || http.GetEndpoint()?.Metadata.GetMetadata<IAcceptsMetadata>()?.RequestType is not { } body)
        {
            return "The request could not be read. Load the page anew, and try again.";
        }

        var shape = json.GetTypeInfo(body);
        return $"{WhatIsWrong(fault, shape)} The body is a JSON object with {KeysOf(shape, json)}.";
    }

    private static string WhatIsWrong(BadHttpRequestException fault, JsonTypeInfo shape) => fault.InnerException switch
    {
        JsonException { InnerException: JsonException } syntax => $"The body is not valid JSON, in line {syntax.LineNumber + 1}.",
        JsonException { Message: var message } when MissingKeys().Match(message) is { Success: true } missing =>
            $"The body lacks {missing.Groups["keys"].Value}.",
        JsonException { Path: ['$', '.', .. var key] } => shape.Properties.Any(known => known.Name == key.Split('.', '[')[0])
            ? $"The value of '{OutsideText.Clean(key, OutsideText.MaxNameLength)}' is not one that it can have."
            : $"The key '{OutsideText.Clean(key, OutsideText.MaxNameLength)}' is not known.",
        _ when fault.StatusCode == StatusCodes.Status413PayloadTooLarge => "The body is too large.",
        _ => "The body is missing, is not an object, or is not sent as application/json.",
    };

    private static string KeysOf(JsonTypeInfo shape, JsonSerializerOptions json) => string.Join(", ", shape.Properties
        .Where(key => key.AssociatedParameter is not null || key.Set is not null)
        .Select(key => $"{key.Name} ({(key.IsRequired ? "" : "optional, ")}{KindOf(key.PropertyType, json)})"));

    private static string KindOf(Type declared, JsonSerializerOptions json) => (Nullable.GetUnderlyingType(declared) ?? declared) switch
    {
        { IsEnum: true } type =>
            string.Join(" or ",
                Enum.GetNames(type).Where(name => name != "Unspecified").Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)),
        var type when type == typeof(string) => "text",
        var type when type == typeof(bool) => "true or false",
        var type when type == typeof(int) || type == typeof(long) => "a whole number",
        var type when type == typeof(double) => "a number",
        var type => json.GetTypeInfo(type) switch
        {
            { ElementType: { } item } => $"a list, each {KindOf(item, json)}",
            { Kind: JsonTypeInfoKind.Object } inner => $"an object with {KeysOf(inner, json)}",
            _ => "text",
        },
    };

    private static string KindOfParameter(string type) => type.Replace("Nullable<", "", StringComparison.Ordinal).TrimEnd('>') switch
    {
        "int" or "long" => "a whole number",
        "double" => "a number",
        "bool" => "true or false",
        "DateTime" or "DateTimeOffset" => "a time, such as 2024-10-01T12:00:00Z",
        _ => "one of the values in /api/v1/openapi.json",
    };

    [GeneratedRegex("""parameter "(?<type>\S+) (?<name>\w+)" """)]
    private static partial Regex Parameter();

    [GeneratedRegex(@"missing required properties.*?: (?<keys>'.*')")]
    private static partial Regex MissingKeys();
}
