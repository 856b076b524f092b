using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>The physics that a case does not state.</summary>
public sealed record SimulatorOptions
{
    public int Seed { get; init; } = 1;

    public double NominalHz { get; init; } = 50;

    /// <summary>H of every unit, on its maximum output.</summary>
    public double InertiaSeconds { get; init; } = 5;

    /// <summary>The percentage by which load changes for each percent of frequency.</summary>
    public double LoadDamping { get; init; } = 1;

    /// <summary>The share of nominal frequency over which a governor would move its unit by its whole maximum output.</summary>
    public double Droop { get; init; } = 0.05;

    /// <summary>The time constant of a governor with its turbine.</summary>
    public double GovernorSeconds { get; init; } = 2;

    /// <summary>As <see cref="Droop"/> for a store, which answers at once.</summary>
    public double StoreDroop { get; init; } = 0.01;

    public bool SecondaryControl { get; init; } = true;

    /// <summary>The time constant with which secondary control restores frequency while ramps and headroom allow.</summary>
    public double SecondarySeconds { get; init; } = 30;

    /// <summary>The standard deviation of the load about its record, as a share of it.</summary>
    public double LoadError { get; init; } = 0.015;

    /// <summary>The time over which the load error's correlation falls to 1/e.</summary>
    public double LoadErrorHours { get; init; } = 2;

    /// <summary>The standard deviation of a power reading, as a share of it. Voltage and frequency noise scale with it.</summary>
    public double MeasurementNoise { get; init; } = 0.002;

    /// <summary>The multiple of its emergency rating that a branch carries for good without a trip.</summary>
    public double OverloadPickup { get; init; } = 1.3;

    /// <summary>How long a branch carries twice its emergency rating before it trips.</summary>
    public double OverloadMinutesAtDouble { get; init; } = 10;

    /// <summary>The longest time between two power flows. Every switching brings one at once.</summary>
    public int FlowStepSeconds { get; init; } = 10;

    internal void Validate()
    {
        Require(NominalHz, 10, 400, nameof(NominalHz));
        Require(InertiaSeconds, 1, 30, nameof(InertiaSeconds));
        Require(LoadDamping, 0, 5, nameof(LoadDamping));
        Require(Droop, 0.02, 1, nameof(Droop));
        Require(GovernorSeconds, 0.5, 30, nameof(GovernorSeconds));
        Require(StoreDroop, 0.002, 1000, nameof(StoreDroop));
        Require(SecondarySeconds, 10, 3600, nameof(SecondarySeconds));
        Require(LoadError, 0, 0.2, nameof(LoadError));
        Require(LoadErrorHours, 0.1, 48, nameof(LoadErrorHours));
        Require(MeasurementNoise, 0, 0.1, nameof(MeasurementNoise));
        Require(OverloadPickup, 1, 1.9, nameof(OverloadPickup));
        Require(OverloadMinutesAtDouble, 0.1, 1e6, nameof(OverloadMinutesAtDouble));
        Require(FlowStepSeconds, 1, 300, nameof(FlowStepSeconds));
    }

    private static void Require(double value, double least, double most, string name)
    {
        if (!(value >= least && value <= most))
        {
            throw new InputException("simulator options", name, FormattableString.Invariant($"{value} is not from {least} to {most}"));
        }
    }
}
