using Tdrc.Cases;
using Tdrc.Operations;
using Tdrc.PowerFlow;
using Tdrc.V1;

namespace Tdrc.Ems;

internal static class AnalysisMessages
{
    public static StateReport Of(GridCase grid, Observation observation)
    {
        var estimation = observation.Estimation;
        return new StateReport
        {
            TimeMs = estimation.Telemetry.Time.ToUnixTimeMilliseconds(),
            State = (EstimatorState)estimation.Status,
            Detail = estimation.Failure,
            Objective = estimation.Network?.Objective ?? 0,
            DegreesOfFreedom = estimation.Network?.DegreesOfFreedom ?? 0,
            UnobservableBuses = { (estimation.Network?.UnobservableBuses ?? []).Select(bus => grid.Network.Buses[bus].Id) },
            Values = { estimation.Meters.Select(meter => Of(meter.Key.TagIn(grid), meter.Value, estimation.Telemetry.Of(meter.Key))) },
            FaultyTags = { estimation.Faulty.Select(meter => meter.TagIn(grid)) },
            Point = observation.Analysis is { } analysis ? Of(analysis.EstimatedPoint) : null,
        };
    }

    public static SecurityReport Of(GridCase grid, SecurityAnalysis analysis) => new()
    {
        TimeMs = analysis.Time.ToUnixTimeMilliseconds(),
        FromEstimate = analysis.IsOfEstimate,
        Seconds = analysis.Took.TotalSeconds,
        Contingencies = { analysis.Outages.Select(outage => Of(grid, outage)) },
    };

    private static EstimatedValue Of(string tag, MeterEstimate estimate, Meter meter)
    {
        var message = new EstimatedValue { Tag = tag, Value = estimate.Value, Use = (MeterUse)estimate.Status };
        if (estimate.Status != MeterStatus.Missing && meter.Last is { } measured)
        {
            message.Measured = measured;
        }

        if (estimate.NormalisedResidual is { } residual)
        {
            message.NormalisedResidual = residual;
        }

        return message;
    }

    private static LivePoint Of(OperatingPoint point) => new()
    {
        UnitOn = { point.UnitOn },
        UnitMw = { point.UnitMw },
        UnitVoltagePu = { point.UnitVoltagePu },
        FarmMw = { point.FarmMw },
        Inverters = { point.Inverters.Select(Of) },
        FarmVoltagePu = { point.FarmVoltagePu?.Select(pu => pu ?? double.NaN) },
        BusLoadMw = { point.BusLoadMw },
        BusLoadMvar = { point.BusLoadMvar },
        BranchClosed = { point.BranchClosed },
    };

    private static LiveInverter Of(InverterPoint inverter)
    {
        var message = new LiveInverter { BusId = inverter.Bus, SizeMw = inverter.SizeMw, Mw = inverter.Mw };
        if (inverter.VoltagePu is { } voltagePu)
        {
            message.VoltagePu = voltagePu;
        }

        return message;
    }

    private static ContingencyResult Of(GridCase grid, OutageResult result)
    {
        var outage = result.Outage;
        var message = outage.Kind == OutageKind.Branch
            ? new ContingencyResult { Branch = outage.Index }
            : new ContingencyResult { Unit = outage.Index };
        message.SolvedInAc = result.IsSolvedInAc;
        message.Severity = result.Severity;
        message.LostLoadMw = result.LostLoadMw;
        if (result.HeaviestBranch is { } heaviest)
        {
            message.HeaviestBranch = heaviest;
            message.Loading = result.Loading;
        }

        if (result.Voltages is var (lowestPu, highestPu))
        {
            message.LowestVoltagePu = lowestPu;
            message.HighestVoltagePu = highestPu;
        }

        message.Violations.Add(result.Violations.Select(stress => new LimitViolation
        {
            Type = (ViolationType)stress.Kind,
            Index = stress.Index,
            Value = stress.Value,
            Limit = stress.Limit,
            Before = stress.Before,
            Key = SecurityMonitor.KeyOf(grid, outage, stress),
        }));
        return message;
    }
}
