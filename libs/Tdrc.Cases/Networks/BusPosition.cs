namespace Tdrc.Cases;

/// <summary>Where a bus is drawn, in any one unit: X runs east, and Y north.</summary>
public sealed record BusPosition(int Bus, double X, double Y);
