namespace Tdrc.Cases;

/// <summary>A dispatchable unit. Each default is what an empty column of <c>units.csv</c> means.</summary>
public sealed record Unit
{
    public required string Id { get; init; }

    public required int Bus { get; init; }

    public required double MinMw { get; init; }

    public required double MaxMw { get; init; }

    public required double EnergyCostPerMwh { get; init; }

    public double NoLoadCostPerHour { get; init; }

    public double StartupCost { get; init; }

    public double ShutdownCost { get; init; }

    /// <summary>Rounded up to whole periods, and at least one.</summary>
    public double MinUpHours { get; init; }

    /// <summary>Rounded up to whole periods, and at least one.</summary>
    public double MinDownHours { get; init; }

    public double RampMwPerHour { get; init; } = double.PositiveInfinity;

    /// <summary>The unit's range limits its reserve in any case.</summary>
    public double ReserveUpMaxMw { get; init; } = double.PositiveInfinity;

    /// <summary>The unit's range limits its reserve in any case.</summary>
    public double ReserveDownMaxMw { get; init; } = double.PositiveInfinity;

    public double ReserveUpCostPerMwh { get; init; }

    public double ReserveDownCostPerMwh { get; init; }

    /// <summary>Hours on before the horizon if positive, hours off if negative. The default is on, and free to stop.</summary>
    public double InitialHours { get; init; } = double.PositiveInfinity;

    /// <summary>Output before the horizon; a running unit with none has no ramp limit into the first period.</summary>
    public double? InitialMw { get; init; }

    public double MinMvar { get; init; } = double.NegativeInfinity;

    public double MaxMvar { get; init; } = double.PositiveInfinity;

    public double VoltageSetPu { get; init; } = 1;

    /// <summary>Null means the same as <see cref="RampMwPerHour"/>.</summary>
    public double? RampDownMwPerHour { get; init; }

    /// <summary>The most output in the period of a start. Null means one period's ramp; the minimum output is always allowed.</summary>
    public double? StartupMw { get; init; }

    /// <summary>The most output in the last period before a stop, with the same default as <see cref="StartupMw"/>.</summary>
    public double? ShutdownMw { get; init; }

    /// <summary>Convex, in order of output. If there is one, it replaces <see cref="EnergyCostPerMwh"/> in the dispatch.</summary>
    public IReadOnlyList<CostPoint> CostCurve { get; init; } = [];

    /// <summary>Dearer starts after longer stops, in order. Before the first step a start costs <see cref="StartupCost"/>.</summary>
    public IReadOnlyList<StartupStep> StartupSteps { get; init; } = [];

    /// <summary>On in every period outside its <see cref="Outages"/>.</summary>
    public bool MustRun { get; init; }

    public IReadOnlyList<PlannedOutage> Outages { get; init; } = [];

    public bool InitiallyOn => InitialHours > 0;

    /// <summary>The cost of an hour on at this output, with the no-load cost.</summary>
    public double RunningCostPerHour(double outputMw) =>
        NoLoadCostPerHour + (CostCurve.Count == 0 ? EnergyCostPerMwh * outputMw : CostCurves.At(CostCurve, outputMw));
}

public sealed record CostPoint(double Mw, double CostPerHour);

/// <summary>What a start costs once the unit has been off for this long.</summary>
public sealed record StartupStep(double HoursOff, double Cost);

/// <summary>The unit is off in every period that overlaps this span.</summary>
public sealed record PlannedOutage(DateTimeOffset From, DateTimeOffset To);
