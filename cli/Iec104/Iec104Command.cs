using System.CommandLine;
using Tdrc.Cases;

namespace Tdrc.Cli;

internal static class Iec104Command
{
    public static Command Create(Terminal terminal) => new("iec104", "Commissioning tools for IEC 60870-5-104 links.")
    {
        DecodeCommand.Create(terminal),
        PollCommand.Create(terminal),
    };

    public static Option<bool> JsonOption() => new("--json") { Description = "Write one JSON document." };

    public static Option<string> ZoneOption() =>
        new("--zone") { Description = "The zone of the time tags, such as Europe/Berlin. Default: UTC." };

    public static TimeZoneInfo Zone(string? name) =>
        name is null ? TimeZoneInfo.Utc
        : TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone
        : throw new InputException("--zone", "", $"{Spelling.Quote(name)} is not a time zone such as Europe/Berlin.");
}
