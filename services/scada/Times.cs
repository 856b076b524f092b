namespace Tdrc.Scada;

internal static class Times
{
    /// <summary>A time from another service may be out of range, and must not make a whole list unreadable.</summary>
    public static DateTime Utc(long timeMs) =>
        DateTimeOffset.FromUnixTimeMilliseconds(Math.Clamp(timeMs, 0, DateTimeOffset.MaxValue.ToUnixTimeMilliseconds())).UtcDateTime;

    public static DateTime? Utc(long? timeMs) => timeMs is { } known ? Utc(known) : null;
}
