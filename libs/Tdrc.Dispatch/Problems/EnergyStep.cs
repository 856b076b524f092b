namespace Tdrc.Dispatch;

/// <summary>A slice of a store's capacity, and what each MWh in it is worth after the horizon.</summary>
public sealed record EnergyStep(double Mwh, double ValuePerMwh);
