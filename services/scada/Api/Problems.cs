using Microsoft.AspNetCore.Http.HttpResults;
using Tdrc.Scada.ControlRoom.SignIn;

namespace Tdrc.Scada.Api;

/// <summary>
/// Answers every refusal, and every error that has no body of its own: with a page for a browser, and else with problem details.
/// </summary>
internal static class Problems
{
    public static async Task AnswerAsync(HttpContext http, RequestDelegate next)
    {
        string? detail = null;
        try
        {
            await next(http);
        }
        catch (BadHttpRequestException unread) when (!http.Response.HasStarted)
        {
            http.Response.StatusCode = StatusCodes.Status400BadRequest;
            detail = RequestFaults.Describe(unread, http);
        }
        catch (Exception error) when (!http.Response.HasStarted && RefusedException.From(error) is { } refused)
        {
            http.Response.StatusCode = (int)refused.Refusal;
            detail = refused.Message;
        }

        if (http.Response is { HasStarted: false, StatusCode: >= 400 and var status })
        {
            IResult answer = IsPage(http.Request)
                ? new RazorComponentResult<ProblemPage>(new { Status = status, Detail = detail }) { StatusCode = status }
                : TypedResults.Problem(detail ?? HintFor(status), statusCode: status);
            await answer.ExecuteAsync(http);
        }
    }

    private static bool IsPage(HttpRequest request) =>
        !request.Path.StartsWithSegments("/api") && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);

    private static string? HintFor(int status) => status switch
    {
        StatusCodes.Status401Unauthorized => "Sign in, or send an API token in the header 'Authorization: Bearer TOKEN'.",
        StatusCodes.Status403Forbidden => "Your role does not allow this.",
        StatusCodes.Status404NotFound => "There is no such route; /api/v1/openapi.json lists them.",
        StatusCodes.Status405MethodNotAllowed => "This route takes another method; see /api/v1/openapi.json.",
        StatusCodes.Status415UnsupportedMediaType => "Send the body as application/json.",
        _ => null,
    };
}
