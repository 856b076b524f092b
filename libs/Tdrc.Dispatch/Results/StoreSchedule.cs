namespace Tdrc.Dispatch;

/// <summary>Each list is by period.</summary>
/// <param name="EnergyMwh">At the period's end.</param>
public sealed record StoreSchedule(
    string Id,
    IReadOnlyList<double> ChargeMw,
    IReadOnlyList<double> DischargeMw,
    IReadOnlyList<double> EnergyMwh,
    IReadOnlyList<double> ReserveUpMw,
    IReadOnlyList<double> ReserveDownMw) : IPlantSchedule
{
    /// <summary>What one more MWh in the store would save, with the commitment fixed. Empty if the solve was cancelled.</summary>
    public IReadOnlyList<double> ValuePerMwh { get; init; } = [];

    public IReadOnlyList<double> OutputMw => [.. DischargeMw.Zip(ChargeMw, (discharge, charge) => discharge - charge)];
}
