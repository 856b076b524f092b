using Spectre.Console;
using Tdrc.Dispatch;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>The bounds on standard error: one line that is redrawn in a terminal, and in a log a new line each second at most.</summary>
internal sealed class LiveBounds(Terminal terminal) : IDisposable
{
    private const int Width = 78;

    private readonly bool _redraws = new AnsiConsoleOutput(terminal.Error).IsTerminal;
    private SolveProgress? _shown;

    public void Show(SolveProgress progress)
    {
        if (_shown is { } last && progress.Cost == last.Cost && progress.Seconds - last.Seconds < (_redraws ? 0.1 : 1))
        {
            return;
        }

        _shown = progress;
        var (cost, bound) = (Solved.Money(progress.Cost), Solved.Money(progress.LowerBound));
        var line = Invariant($"{progress.Seconds,7:0.0} s  cost {cost,16}  bound {bound,16}  gap {Solved.Percent(progress.Gap)}");
        terminal.Error.Write(_redraws ? $"\r{line,-Width}" : line + Environment.NewLine);
    }

    public void Dispose()
    {
        if (_redraws && _shown is not null)
        {
            terminal.Error.Write($"\r{"",Width}\r");
        }
    }
}
