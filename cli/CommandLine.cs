using System.CommandLine;
using System.CommandLine.Parsing;
using Tdrc.Cases;
using Tdrc.Cli.Compare;
using Tdrc.Cli.Setup;
using Tdrc.Cli.Simulate;
using Tdrc.Cli.Up;
using Tdrc.Solvers;

namespace Tdrc.Cli;

/// <summary>The list of commands, and the one place where a fault becomes a line and an exit code.</summary>
internal static class CommandLine
{
    public static RootCommand Build(Terminal terminal) => new("Risk-aware dispatch of a power grid, from telemetry to set points.")
    {
        new UpCommand(terminal),
        new SimulateCommand(terminal),
        new CompareCommand(terminal),
        SolveCommand.Create(terminal),
        StudyCommand.Create(terminal),
        ForecastCommand.Create(terminal),
        BacktestCommand.Create(terminal),
        CheckCommand.Create(terminal),
        NewCaseCommands.Init(terminal),
        NewCaseCommands.Import(terminal),
        FlowCommand.Create(terminal),
        OpfCommand.Create(terminal),
        new EstimateCommand(terminal),
        Iec104Command.Create(terminal),
        new SetupCommand(terminal),
    };

    public static async Task<int> RunAsync(IReadOnlyList<string> args, Terminal terminal, CancellationToken cancellation)
    {
        var parsed = Build(terminal).Parse(args);
        if (parsed.Errors.Count > 0 && args.Count > 0)
        {
            return Fail(terminal, $"{parsed.Errors[0].Message} See `tdrc --help`.", ExitCode.BadInput);
        }

        if (BlankIn(parsed.CommandResult) is { } blank)
        {
            return Fail(terminal, $"{blank}: it is empty; give a value.", ExitCode.BadInput);
        }

        try
        {
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                // After Ctrl-C a solve still audits and prints its best schedule, and the platform drains its queues.
                ProcessTerminationTimeout = TimeSpan.FromMinutes(1),
            };
            var code = await parsed.InvokeAsync(configuration, cancellation);
            return parsed.Errors.Count > 0 ? ExitCode.BadInput : code;
        }
        catch (Exception fault) when (fault is InputException or SolverUnavailableException)
        {
            return Fail(terminal, fault.Message, ExitCode.BadInput);
        }
        catch (OperationCanceledException)
        {
            return Fail(terminal, "stopped before the work was done.", ExitCode.Failed);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or TimeoutException or SolverFailedException)
        {
            return Fail(terminal, fault.Message, ExitCode.Failed);
        }
        catch (Exception fault) when (fault.GetBaseException() is OutOfMemoryException)
        {
            return Fail(terminal, "out of memory. Try a smaller network, a shorter horizon or fewer scenarios.", ExitCode.Failed);
        }
        catch (Exception fault)
        {
            return Fail(terminal, $"internal error: {fault}", ExitCode.Failed);
        }
    }

    /// <summary>The path that was given as empty text, as an unset variable of a script leaves it.</summary>
    private static string? BlankIn(CommandResult command) => command.Children
        .Where(given => given.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
        .Select(given => given switch
        {
            ArgumentResult argument => argument.Argument.Name,
            OptionResult { Option.HelpName: "FILE" or "DIR" } option => option.Option.Name,
            _ => null,
        })
        .FirstOrDefault(name => name is not null);

    private static int Fail(Terminal terminal, string message, int code)
    {
        terminal.Error.WriteLine($"tdrc: {message}");
        return code;
    }
}
