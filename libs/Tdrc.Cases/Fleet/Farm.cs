namespace Tdrc.Cases;

public sealed record Farm(string Id, int Bus, double CapacityMw);
