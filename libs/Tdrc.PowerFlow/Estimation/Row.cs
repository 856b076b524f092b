namespace Tdrc.PowerFlow;

/// <summary>A measurement in per unit, and what has been decided about it.</summary>
internal record struct Row(int Quantity, double Value, double Sigma, MeasurementSource Source)
{
    /// <summary>A voltage below this is that of a dead bus.</summary>
    public const double DeadPu = 0.2;

    public bool IsRejected { get; set; }

    public readonly int Site => MeterSites.SiteOf(Quantity);

    public readonly bool IsMeter => Source is MeasurementSource.Meter or MeasurementSource.SuspectMeter;

    /// <summary>Whether it is further from 0 than noise would put it.</summary>
    public readonly bool ShowsPower => Math.Abs(Value) > 4 * Sigma;
}
