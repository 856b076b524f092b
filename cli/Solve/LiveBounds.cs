using Spectre.Console;
using Tdrc.Dispatch;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>
/// The time and the bounds on standard error, each second and at each better schedule. A terminal has one line that is redrawn, and a
/// log gets new lines.
/// </summary>
internal sealed class LiveBounds : IDisposable
{
    private const int Width = 78;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly TextWriter _error;
    private readonly bool _redraws;
    private readonly TimeProvider _time;
    private readonly long _start;
    private readonly ITimer _timer;
    private readonly Lock _lock = new();
    private SolveProgress? _latest;
    private bool _hasEnded;

    public LiveBounds(Terminal terminal, TimeProvider time)
    {
        _error = terminal.Error;
        _redraws = new AnsiConsoleOutput(terminal.Error).IsTerminal;
        _time = time;
        _start = time.GetTimestamp();
        _timer = time.CreateTimer(_ => Draw(), null, Interval, Interval);
    }

    /// <summary>Until this is called, the line says that the outlook is being made.</summary>
    public void BeginSolve() => Show(new SolveProgress(0, double.NegativeInfinity, double.PositiveInfinity));

    public void Show(SolveProgress progress)
    {
        lock (_lock)
        {
            var isNews = progress.Cost != _latest?.Cost || double.IsFinite(progress.LowerBound) != double.IsFinite(_latest.LowerBound);
            _latest = progress;
            if (isNews)
            {
                Draw();
            }
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        lock (_lock)
        {
            _hasEnded = true;
            if (_redraws)
            {
                _error.Write($"{"",Width}\r");
            }
        }
    }

    private static string Bounds(SolveProgress progress) =>
        $"cost {Solved.Money(progress.Cost),16}  bound {Solved.Money(progress.LowerBound),16}  gap {Solved.Percent(progress.Gap)}";

    private void Draw()
    {
        lock (_lock)
        {
            if (!_hasEnded)
            {
                var state = _latest is null ? "forecasting" : Bounds(_latest);
                var line = Invariant($"{_time.GetElapsedTime(_start).TotalSeconds,7:0.0} s  {state}");
                // The cursor goes back to the start, so that a note takes the line's place.
                _error.Write(_redraws ? $"{line,-Width}\r" : line + Environment.NewLine);
            }
        }
    }
}
