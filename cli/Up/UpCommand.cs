using System.CommandLine;
using System.Globalization;
using Tdrc.Cases;
using Tdrc.Gateway;
using Tdrc.Hosting;

namespace Tdrc.Cli.Up;

internal sealed class UpCommand : Command
{
    private const int UsualHttpsPort = 8443;
    private const int UsualHttpPort = 8080;

    private readonly Terminal _terminal;
    private readonly CaseOptions _case = new(defaultCase: "demo");
    private readonly PlatformOptions _platform = new(dataDefault: "tdrc-data/CASE");
    private readonly TimeOption _start =
        new("--start", "Where the grid clock begins. Default: where the last run stopped, or else late in the records.");
    private readonly Option<string> _speed =
        new("--speed") { Description = "Grid seconds in one real second. Default: 1.", HelpName = "N" };
    private readonly Option<int?> _port =
        Port("--port", $"The HTTPS port for the control room and the API. Default: {UsualHttpsPort} if it is free.");
    private readonly Option<int?> _httpPort =
        Port("--http-port", $"The plain HTTP port, on loopback alone. Default: {UsualHttpPort} if it is free.");
    private readonly Option<int?> _iec104Port =
        Port("--iec104-port", "Lets outside masters read the RTUs, on this loopback port and the next ones.");
    private readonly Option<string> _clock =
        new("--clock") { Description = "system runs today, with the records repeated by the calendar.", HelpName = "gateway|system" };
    private readonly Option<string> _links =
        new("--links") { Description = "The link list of outside equipment to lay over the simulated grid.", HelpName = "FILE" };
    private readonly Option<string> _points =
        new("--points") { Description = "Its point list. An element whose power it lists is external.", HelpName = "FILE" };

    public UpCommand(Terminal terminal)
        : base("up", "Run the whole platform on a simulated grid until it is stopped.")
    {
        _terminal = terminal;
        _case.AddTo(this);
        Add(_start);
        Add(_speed);
        Add(_clock);
        Add(_links);
        Add(_points);
        Add(_port);
        Add(_httpPort);
        Add(_iec104Port);
        _platform.AddTo(this);
        SetAction(RunAsync);
    }

    private static Option<int?> Port(string name, string description) => new(name) { Description = description, HelpName = "N" };

    private static string? ReadPort(ParseResult parsed, Option<int?> option) => parsed.GetValue(option) switch
    {
        null => null,
        < 0 or > 65535 => throw new InputException(option.Name, "", "a port is a number from 1 to 65535, or 0 for any free one."),
        > 0 and var port when !FreePort.IsFree(port) => throw new IOException($"port {port} is in use; choose another with {option.Name}."),
        var port => $"{port}",
    };

    private static string? ReadList(ParseResult parsed, Option<string> option, Option<string> other) => parsed.GetValue(option) switch
    {
        null when parsed.GetValue(other) is not null => throw new InputException(other.Name, "", $"it needs {option.Name} too."),
        { } path when !File.Exists(path) => throw new InputException(option.Name, "", $"there is no file {path}."),
        var path => path,
    };

    private static string UsualOrAny(int port) => FreePort.IsFree(port) ? $"{port}" : "0";

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var grid = _case.Load(parsed, _terminal);
        var plan = Plan(parsed, grid);
        _terminal.Error.WriteLine($"Starting the platform on {grid.Name}{(grid.IsSynthetic ? ", a synthetic grid" : "")}...");
        try
        {
            await using var platform = await Platform.StartAsync(plan, cancellation);
            // The control room is of use while the wind model is still being trained.
            await platform.WaitUntilReadyAsync(ServiceNames.Services.Except([ServiceNames.Forecast]), cancellation);
            Print(await Welcome.ToAsync(platform, grid, cancellation), parsed);
            await platform.WatchAsync(stop => Task.Delay(Timeout.InfiniteTimeSpan, stop), cancellation);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            _terminal.Error.WriteLine("Stopped. The same command goes on from here.");
        }

        return ExitCode.Done;
    }

    private PlatformPlan Plan(ParseResult parsed, GridCase grid)
    {
        var folderName = string.Join('_', grid.Name.Split(Path.GetInvalidFileNameChars()));
        var plan = _platform.Plan(
            parsed,
            grid,
            parsed.GetValue(_platform.Data) ?? Path.Combine("tdrc-data", folderName),
            ("Gateway:Start", _start.Read(parsed, grid) is { } start ? TimeText.Format(start) : null),
            ("Gateway:Speed", ReadSpeed(parsed)),
            ("Platform:Clock", ReadClock(parsed)),
            ("Platform:OutsideLinks", ReadList(parsed, _links, other: _points)),
            ("Platform:OutsidePoints", ReadList(parsed, _points, other: _links)),
            ("Gateway:Masters:Port", ReadPort(parsed, _iec104Port)),
            ("Scada:Port", ReadPort(parsed, _port)),
            ("Scada:HttpPort", ReadPort(parsed, _httpPort)));
        // Whoever names a port may be starting several platforms at once, and they must not race for the usual one.
        var httpPort = parsed.GetValue(_port) is null ? UsualOrAny(UsualHttpPort) : "0";
        return plan with { Settings = [("Scada:Port", UsualOrAny(UsualHttpsPort)), ("Scada:HttpPort", httpPort), .. plan.Settings] };
    }

    private string? ReadClock(ParseResult parsed)
    {
        if (parsed.GetValue(_clock) is not { } text)
        {
            return null;
        }

        var source = EnumText.Parse<ClockSource>(text, _clock.Name);
        return source == ClockSource.System && (parsed.GetResult(_start) is not null || parsed.GetResult(_speed) is not null)
            ? throw new InputException(_clock.Name, "", "the system's clock has no --start and no --speed.")
            : $"{source}";
    }

    private string? ReadSpeed(ParseResult parsed)
    {
        var text = parsed.GetValue(_speed);
        return text is null
            || (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var speed)
                && speed is >= 0 and <= GatewaySettings.TopSpeed)
            ? text
            : throw new InputException(_speed.Name, "", $"{Spelling.Quote(text)} is not a number from 0 to {GatewaySettings.TopSpeed}.");
    }

    private void Print(Welcome welcome, ParseResult parsed)
    {
        if (parsed.GetValue(_case.Json))
        {
            _terminal.WriteJson(welcome);
        }
        else
        {
            _terminal.Out.WriteLine(welcome.ToText());
        }

        _terminal.Out.Flush();
    }
}
