using System.Diagnostics;
using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>The two bounds of a solve, its best schedule and its clock. Safe to share between threads.</summary>
internal sealed class Search(SolveOptions options, Stopwatch clock, CancellationToken stop)
{
    private readonly Lock _lock = new();
    private readonly List<SolveProgress> _history = [];
    private bool _isAtPrecision;

    public SolveOptions Options => options;

    /// <summary>Below this, a solver's own tolerances decide.</summary>
    public double Gap { get; } = Math.Max(options.Gap, 1e-9);

    /// <summary>Set by the caller's cancellation and by the time limit.</summary>
    public CancellationToken Stop => stop;

    public Schedule? Best { get; private set; }

    public double Cost => Best?.Costs.Total ?? double.PositiveInfinity;

    /// <summary>Infinite once the problem is known to be infeasible.</summary>
    public double LowerBound { get; private set; } = double.NegativeInfinity;

    /// <summary>A bound that reaches this proves the best schedule good enough.</summary>
    public double Target => Best is null ? double.PositiveInfinity : Cost - (Gap * (1 - 1e-6) * Math.Max(1, Math.Abs(Cost)));

    public bool IsProven => LowerBound >= Target || _isAtPrecision;

    public bool IsOutOfTime => stop.IsCancellationRequested || clock.Elapsed >= options.TimeLimit;

    public bool IsOver => IsProven || IsOutOfTime;

    /// <summary>Null with no time limit.</summary>
    public TimeSpan? TimeLeft => options.TimeLimit is { } limit ? TimeSpan.FromTicks(Math.Max(0, (limit - clock.Elapsed).Ticks)) : null;

    public IReadOnlyList<SolveProgress> History => _history;

    /// <summary>The back end's options, which are the same for every algorithm.</summary>
    public MilpOptions Milp => new() { Gap = Gap * (1 - 1e-3), Threads = options.Threads, TimeLimit = TimeLeft };

    /// <summary>For another problem, on the same clock and with no reports.</summary>
    public Search Aside(double gap) => new(options with { Gap = gap, Progress = null }, clock, stop);

    public void Raise(double bound)
    {
        lock (_lock)
        {
            if (bound > LowerBound)
            {
                LowerBound = bound;
                Report();
            }
        }
    }

    /// <returns>True if this is the best schedule so far.</returns>
    public bool Offer(Schedule schedule)
    {
        lock (_lock)
        {
            if (schedule.Costs.Total >= Cost)
            {
                return false;
            }

            Best = schedule;
            Report();
            return true;
        }
    }

    /// <summary>
    /// The MILP gap to try after a round that changed nothing. Once even 0 has not helped, only rounding keeps the bounds apart.
    /// </summary>
    public double Narrow(double milpGap)
    {
        if (milpGap > 0)
        {
            return milpGap < 1e-8 ? 0 : milpGap / 4;
        }

        if (Best is null || Cost - LowerBound > (Gap + 1e-6) * Math.Max(1e3, Math.Abs(Cost)))
        {
            throw new SolverFailedException($"The solve stalled with a bound of {LowerBound} and a cost of {Cost}.");
        }

        _isAtPrecision = true;
        return 0;
    }

    private void Report()
    {
        if (double.IsPositiveInfinity(LowerBound) && Best is null)
        {
            return;
        }

        var progress = new SolveProgress(clock.Elapsed.TotalSeconds, Math.Min(LowerBound, Cost), Cost);
        // A tree search raises its bound thousands of times, and a plot needs only a few of them.
        if (_history is [.., var before, var last] && before.Cost == Cost && last.Seconds - before.Seconds < 0.01 * progress.Seconds)
        {
            _history.RemoveAt(_history.Count - 1);
        }

        _history.Add(progress);
        options.Progress?.Invoke(progress);
    }
}
