using System.Diagnostics.CodeAnalysis;
using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Operations;

/// <summary>
/// What can be told of an answer before any of it is sent, so that a wrong one is not carried out in part. SCADA and the equipment
/// still apply their own interlocks to each order.
/// </summary>
internal static class AnswerCheck
{
    /// <summary>Allows for a solver's rounding at a limit, as SCADA does.</summary>
    private const double Tolerance = 1e-3;

    private const int MostClusters = 1000;

    /// <exception cref="PolicyException">It cannot be carried out.</exception>
    public static void Require(GridCase grid, GridState state, Answer? answer)
    {
        Require(answer is not null, "its answer is null");
        foreach (var order in answer.Orders ?? [])
        {
            Require(grid, state, order);
        }

        if (answer.Orders?.CountBy(order => (order.Kind, order.Index)).FirstOrDefault(count => count.Value > 1) is { Value: > 1 } twice)
        {
            throw new PolicyException($"it orders {new Order(twice.Key.Kind, twice.Key.Index, 0).TagIn(grid)} twice");
        }

        if (answer.Settings is { } settings)
        {
            Require(settings);
        }

        if (answer.Outlook is { } outlook)
        {
            Require(grid.Farms, state.Time, outlook);
        }
    }

    private static void Require(GridCase grid, GridState state, Order order)
    {
        Require(order.ExistsIn(grid), Invariant($"the case has nothing for an order of kind {order.Kind} with index {order.Index}"));
        var (least, most) = order.RangeIn(grid);
        if (order.Kind == OrderKind.UnitRun && order.Value is not (0 or 1))
        {
            throw new PolicyException(Invariant($"{order.TagIn(grid)} takes 0 or 1, not {order.Value:G6}"));
        }

        if (!double.IsFinite(order.Value) || order.Value < least - Tolerance || order.Value > most + Tolerance)
        {
            throw new PolicyException(Invariant($"{order.TagIn(grid)} takes {least:G6} to {most:G6}, not {order.Value:G6}"));
        }

        if (order.ResourceIn(state).IsLocked)
        {
            throw new PolicyException($"it orders {order.TagIn(grid)}, which an operator has taken over or tagged");
        }
    }

    private static void Require(PolicySettings settings)
    {
        Require(settings.GammaLsl is null or (> 0 and < 0.5), "gamma_lsl must lie between 0 and 0.5");
        Require(settings.GammaWpcl is null or (> 0 and < 0.5), "gamma_wpcl must lie between 0 and 0.5");
        Require(settings.Beta is null or (>= 0 and <= 1), "beta must be from 0 to 1");
        Require(settings.Alpha is null or (> 0 and < 1), "alpha must lie between 0 and 1");
        Require(Enum.IsDefined(settings.Band ?? default), "there is no such band");
        Require(Enum.IsDefined(settings.Ambiguity ?? default), "there is no such ambiguity set");
        Require(Enum.IsDefined(settings.Scenarios ?? default), "there is no such kind of scenarios");
        Require(settings.Clusters is null or (>= 1 and <= MostClusters), $"clusters must be from 1 to {MostClusters}");
        Require(settings.FixedReserveMw is null or (>= 0 and <= 1e7), "fixed_reserve_mw must be from 0 to 1e7");
        Require(settings.LoadReserve is null or (>= 0 and <= 0.5), "load_reserve must be from 0 to 0.5");
        Require(settings.LineMargin is null or (>= 0 and <= 0.5), "line_margin must be from 0 to 0.5");
    }

    private static void Require(IReadOnlyList<Farm> farms, DateTimeOffset now, Outlook outlook)
    {
        var count = outlook.PeriodCount;
        Require(outlook.Period > TimeSpan.Zero && count > 0, "its outlook has no periods");
        Require(outlook.TimeOf(count) > now, $"its outlook ends at {TimeText.Format(outlook.TimeOf(count))}, which has passed");
        RequireWind("forecast", outlook.ForecastMw);
        foreach (var scenario in outlook.Scenarios)
        {
            RequireWind($"scenario {scenario.Name}", scenario.WindMw);
            Require(scenario.Probability >= 0, $"the probability of its scenario {scenario.Name} is not 0 or more");
        }

        var probability = outlook.Scenarios.Sum(scenario => scenario.Probability);
        Require(
            outlook.Scenarios.Count == 0 || Math.Abs(probability - 1) <= 1e-6,
            Invariant($"its scenarios' probabilities add up to {probability:G6}, not 1"));
        if (outlook.Band is { } band)
        {
            Require(band.LowMw.Count == count && band.HighMw.Count == count, $"each edge of its band needs {count} values");
            Require(
                band.LowMw.Zip(band.HighMw, (lowMw, highMw) => highMw - lowMw).All(widthMw => double.IsFinite(widthMw) && widthMw >= 0),
                "its band's low edge lies above its high edge, or one is not a number");
        }

        void RequireWind(string what, IReadOnlyList<IReadOnlyList<double>> byFarm)
        {
            Require(byFarm.Count == farms.Count, $"its {what} has {byFarm.Count} farms, and the case has {farms.Count}");
            foreach (var (farm, windMw) in farms.Zip(byFarm))
            {
                Require(windMw.Count == count, $"its {what} for farm {farm.Id} has {windMw.Count} values, not {count}");
                Require(
                    windMw.All(mw => mw >= -Tolerance && mw <= farm.CapacityMw + Tolerance),
                    Invariant($"its {what} for farm {farm.Id} is not from 0 to {farm.CapacityMw:G6} MW throughout"));
            }
        }
    }

    private static void Require([DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new PolicyException(otherwise);
        }
    }
}
