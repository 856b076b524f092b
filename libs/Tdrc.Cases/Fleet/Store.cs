namespace Tdrc.Cases;

/// <summary>A battery or a pumped hydro plant. Each default is what an empty column of <c>storage.csv</c> means.</summary>
public sealed record Store
{
    private readonly double? _chargeMw;
    private readonly double? _initialMwh;
    private readonly double? _finalMwh;

    public required string Id { get; init; }

    public required int Bus { get; init; }

    /// <summary>The most that it discharges.</summary>
    public required double PowerMw { get; init; }

    public required double EnergyMwh { get; init; }

    /// <summary>The most that it draws.</summary>
    public double ChargeMw { get => _chargeMw ?? PowerMw; init => _chargeMw = value; }

    public double MinMwh { get; init; }

    public double InitialMwh { get => _initialMwh ?? (EnergyMwh / 2); init => _initialMwh = value; }

    /// <summary>The least energy at a horizon's end.</summary>
    public double FinalMwh { get => _finalMwh ?? InitialMwh; init => _finalMwh = value; }

    public double ChargeEfficiency { get; init; } = 0.95;

    public double DischargeEfficiency { get; init; } = 0.95;

    /// <summary>The share of its energy that it loses in an hour.</summary>
    public double LossPerHour { get; init; }

    /// <summary>For each MWh discharged.</summary>
    public double EnergyCostPerMwh { get; init; }

    public double ReserveUpCostPerMwh { get; init; }

    public double ReserveDownCostPerMwh { get; init; }

    /// <summary>The share of its energy that is left after so long.</summary>
    public double KeptShare(double hours) => Math.Pow(1 - LossPerHour, hours);

    /// <summary>The energy after a spell at one output, which is negative while it charges. Its limits are not applied.</summary>
    public double EnergyAfterMwh(double fromMwh, double outputMw, double hours) =>
        (KeptShare(hours) * fromMwh) - (hours * (outputMw > 0 ? outputMw / DischargeEfficiency : outputMw * ChargeEfficiency));

    /// <summary>The outputs that it can keep up for so long from this energy, its own loss aside.</summary>
    public (double LeastMw, double MostMw) RangeFor(double fromMwh, double hours) => (
        -Math.Clamp((EnergyMwh - fromMwh) / (ChargeEfficiency * hours), 0, ChargeMw),
        Math.Clamp((fromMwh - MinMwh) * DischargeEfficiency / hours, 0, PowerMw));

    /// <summary>The store as one horizon's model sees it. One that is held has no choices, so it gets no power and no goal.</summary>
    public Store Between(double initialMwh, double finalMwh, bool isHeld) => isHeld
        ? this with { InitialMwh = initialMwh, FinalMwh = 0, PowerMw = 0, ChargeMw = 0 }
        : this with { InitialMwh = initialMwh, FinalMwh = finalMwh };
}
