namespace Tdrc.Scada.Access;

/// <summary>A WebSocket knows no same-origin rule, and a page from another port of this host would bring our cookie along.</summary>
internal sealed partial class OriginCheck(RequestDelegate next, ScadaSettings settings, ILogger<OriginCheck> log)
{
    private const string WayOn = "Behind a proxy, list it in Scada:Proxies and have it send X-Forwarded-Host.";

    private static readonly TimeSpan LogPeriod = TimeSpan.FromMinutes(1);

    private long? _loggedAt;

    public Task InvokeAsync(HttpContext http)
    {
        var request = http.Request;
        if (!request.Path.StartsWithSegments("/_blazor") || request.Headers.Origin is not [{ } origin] || IsOurs(origin, request.Host))
        {
            return next(http);
        }

        // A refused page tries again every few seconds.
        if (_loggedAt is not { } last || TimeProvider.System.GetElapsedTime(last) > LogPeriod)
        {
            _loggedAt = TimeProvider.System.GetTimestamp();
            LogRefused(
                OutsideText.Clean(origin, OutsideText.MaxNameLength), request.Host, $"{http.Connection.RemoteIpAddress}", WayOn);
        }

        http.Response.StatusCode = StatusCodes.Status403Forbidden;
        return http.Response.WriteAsync($"The page comes from another host than the one that was called. {WayOn}", http.RequestAborted);
    }

    private bool IsOurs(string origin, HostString host) => Uri.TryCreate(origin, UriKind.Absolute, out var page)
        && ((Uri.TryCreate($"{page.Scheme}://{host}", UriKind.Absolute, out var called) && IsSameSite(page, called))
            || (settings.PublicUrl is { } published && IsSameSite(page, published)));

    private static bool IsSameSite(Uri one, Uri other) => one.GetLeftPart(UriPartial.Authority) == other.GetLeftPart(UriPartial.Authority);

    [LoggerMessage(LogLevel.Warning, "Refused a page from {Origin}, as {Caller} called us {Host}. {WayOn}")]
    private partial void LogRefused(string origin, HostString host, string caller, string wayOn);
}
