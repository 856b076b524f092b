namespace Tdrc.Cases;

public enum FarmKind
{
    Wind,
    Solar,
}

public sealed record Farm(string Id, int Bus, double CapacityMw, FarmKind Kind = FarmKind.Wind);
