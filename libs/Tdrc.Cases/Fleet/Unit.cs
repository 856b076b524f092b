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

    public bool InitiallyOn => InitialHours > 0;
}
