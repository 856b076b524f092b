using Tdrc.Scada.Live;

namespace Tdrc.Scada.ControlRoom.Grid;

/// <summary>From best to worst.</summary>
internal enum Trust
{
    Good,
    Estimated,

    /// <summary>The last value that was reported, or none.</summary>
    Doubtful,
}

/// <summary>A figure with the trust of the worst value that went into it.</summary>
internal readonly record struct LiveValue(double? Value, Trust Trust)
{
    public static LiveValue Unknown => new(null, Trust.Doubtful);

    public static LiveValue Zero => new(0, Trust.Good);

    public bool IsDoubtful => Trust == Trust.Doubtful;

    /// <summary>Null if it is doubtful.</summary>
    public double? Believed => IsDoubtful ? null : Value;

    public static LiveValue Of(PointState? point) => point switch
    {
        { Reading: { IsGood: true } reading } => new(reading.Value, Trust.Good),
        { Estimate: { } estimate } => new(estimate, Trust.Estimated),
        _ => new(point?.Reading?.Value, Trust.Doubtful),
    };

    /// <summary>A part with no value is left out, and makes the sum doubtful.</summary>
    public static LiveValue Sum(IEnumerable<LiveValue> parts)
    {
        var all = parts.ToList();
        return all.Count > 0 && all.TrueForAll(part => part.Value is null)
            ? Unknown
            : new(all.Sum(part => part.Value), all.Select(part => part.Trust).DefaultIfEmpty().Max());
    }

    public LiveValue Map(Func<double, double> derive) => this with { Value = Value is { } known ? derive(known) : null };

    public LiveValue With(LiveValue other, Func<double, double, double> derive) => new(
        (Value, other.Value) is ({ } one, { } two) ? derive(one, two) : null, Trust > other.Trust ? Trust : other.Trust);
}
