namespace Tdrc.Fep.Links;

internal static partial class LinkLog
{
    [LoggerMessage(LogLevel.Information, "Link {Link} is up: {Detail}")]
    public static partial void LinkUp(this ILogger log, string link, string detail);

    [LoggerMessage(LogLevel.Warning, "Link {Link} is down: {Cause}")]
    public static partial void LinkDown(this ILogger log, string link, string cause);

    [LoggerMessage(LogLevel.Warning, "Link {Link}: {Fault}")]
    public static partial void LinkFault(this ILogger log, string link, string fault);

    [LoggerMessage(LogLevel.Debug, "Link {Link} has no standby at {Endpoint}: {Cause}")]
    public static partial void StandbyFailed(this ILogger log, string link, string endpoint, string cause);
}
