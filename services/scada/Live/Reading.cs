using Tdrc.V1;

namespace Tdrc.Scada.Live;

/// <summary>A value with its source time and its <see cref="QualityFlag"/> bits.</summary>
internal readonly record struct Reading(double Value, long TimeMs, uint Quality)
{
    /// <summary>A substituted value counts as good: someone has vouched for it.</summary>
    public bool IsGood => (Quality & ~(uint)QualityFlag.Substituted) == 0;

    public bool IsStale => (Quality & (uint)QualityFlag.Stale) != 0;

    /// <summary>Stale, excluded or rejected, each of which has an alarm or an audit entry of its own.</summary>
    public bool IsSetAside => (Quality & (uint)(QualityFlag.Stale | QualityFlag.Excluded | QualityFlag.Rejected)) != 0;

    /// <summary>"good", or the flags that are set, such as "invalid,stale".</summary>
    public string QualityText => Quality == 0 ? "good" : string.Join(',', FlagNames(Quality));

    public Reading With(QualityFlag flag) => this with { Quality = Quality | (uint)flag };

    private static IEnumerable<string> FlagNames(uint quality) => Enum.GetValues<QualityFlag>()
        .Where(flag => (quality & (uint)flag) != 0)
        .Select(flag => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(flag.ToString()));
}

/// <summary>A point at one instant.</summary>
/// <param name="Id">Its key in the history.</param>
/// <param name="Reading">Null for a control, and for a measurement that has not reported yet.</param>
/// <param name="IsRetired">Its link's catalog no longer lists it; its history stays.</param>
internal readonly record struct PointState(int Id, string Tag, string Link, PointKind Kind, string Unit, Reading? Reading, bool IsRetired)
{
    /// <summary>The EMS's estimate, where that fills in for a reading that is missing or not good.</summary>
    public double? Estimate { get; init; }

    public bool IsControl => Kind is PointKind.SetPoint or PointKind.Switch;
}

/// <summary>A row of the history.</summary>
/// <param name="Tie">Orders the values that one point reported with the same time tag.</param>
internal readonly record struct PointSample(int PointId, Reading Reading, short Tie = 0, bool IsEvent = false)
{
    /// <summary>The time of an event with this value whose place this one takes.</summary>
    public long? ReplacesMs { get; init; }
}
