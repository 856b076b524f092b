using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <param name="Solved">Null if the re-dispatch gave no schedule.</param>
internal sealed record Proposal(Terms Terms, FreshOutlook Wind, IReadOnlyList<Order> Orders, Redispatch? Solved, Condition[] Conditions);

/// <summary>The EMS's own answer to one state, solved when it is first asked for.</summary>
/// <param name="ownWind">The next hour's outlook under <paramref name="own"/>.</param>
/// <param name="planAsync">Makes a plan if one is due, and gives the one in force.</param>
/// <param name="last">The last schedule that was solved.</param>
internal sealed class Proposer(
    NetworkAnalysis now, Terms own, FreshOutlook ownWind, OutlookSource outlooks, Func<Terms, Task<Announcement?>> planAsync,
    Operation? last, CaseFlow solver, Journal journal, CancellationToken stopping) : IProposer
{
    /// <summary>The latest that was asked for; null if none was.</summary>
    public Proposal? Proposal { get; private set; }

    /// <summary>The wall time that went into plans, which is no part of a re-dispatch's.</summary>
    public TimeSpan Planning { get; private set; }

    public static Timeframe NextHour(DateTimeOffset time) => Timeframe.From(time, RedispatchTimer.Interval, Redispatch.LookAhead);

    public async Task<IReadOnlyList<Order>> ProposeAsync(Answer under)
    {
        var terms = own.ChangedBy(under);
        if (terms != Proposal?.Terms)
        {
            var began = Stopwatch.GetTimestamp();
            var plan = await planAsync(terms);
            Planning += Stopwatch.GetElapsedTime(began);
            var wind = terms == own ? ownWind : await outlooks.GetAsync(now.State, NextHour(now.State.Time), terms, stopping);
            Proposal = Solve(terms, wind, plan);
        }

        return Proposal.Orders;
    }

    public async Task<Outlook> DayOutlookAsync()
    {
        var day = Timeframe.From(now.State.Time, TimeSpan.FromMinutes(own.Study.PeriodMinutes), TimeSpan.FromHours(own.Study.HorizonHours));
        return (await outlooks.GetAsync(now.State, day, own, stopping)).Outlook;
    }

    private Proposal Solve(Terms terms, FreshOutlook wind, Announcement? plan)
    {
        var outlook = wind.Outlook;
        try
        {
            var solved = Redispatch.Solve(now, terms.Settings, terms.Study, outlook, plan, solver, stopping);
            return new Proposal(terms, wind, solved.Orders, solved, [.. solved.LastResorts()]);
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            if (fault is not TimeoutException)
            {
                journal.Note("re-dispatch", fault);
            }

            var period = (outlook.Start - last?.Problem.Outlook.Start) / outlook.Period;
            var orders = period < outlook.PeriodCount ? new Orders(now).Continuing(last!, (int)period) : [];
            var message =
                $"The re-dispatch gave no schedule ({fault.Message}). Units follow the last one to its end, and then secondary control.";
            return new Proposal(terms, wind, orders, null, [Condition.Urgent("redispatch-failed", message)]);
        }
    }
}
