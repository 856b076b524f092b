using Tdrc.V1;

namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>What a listed measurement has reported so far.</summary>
internal sealed class PointRecord(Iec104Point point, StationState station)
{
    /// <summary>A station that sends a change twice sends the second copy within this much real time.</summary>
    private static readonly TimeSpan TwinWindow = TimeSpan.FromSeconds(30);

    private const int MostUntimed = 16;

    private List<(Sample Sample, DateTimeOffset Arrival)>? _untimedEvents;
    private (Sample Sample, DateTimeOffset Arrival)? _timedEvent;

    public Iec104Point Point => point;

    public StationState Station => station;

    public Sample? Last { get; set; }

    /// <summary>The report with the latest time, which the history ends with.</summary>
    public Sample? Newest { get; set; }

    public bool HasWrongType { get; set; }

    /// <summary>Makes one event of a change that is sent both untimed and timed. The timed copy counts, whichever comes first.</summary>
    /// <param name="slackMs">By how much a timed copy may seem younger than the untimed one.</param>
    /// <returns>Whether the sample is the second copy.</returns>
    public bool PairEvent(Sample sample, bool isTimed, DateTimeOffset arrival, double slackMs)
    {
        bool IsCopy((Sample Sample, DateTimeOffset Arrival) earlier) =>
            earlier.Sample.Value == sample.Value && earlier.Sample.Quality == sample.Quality && arrival - earlier.Arrival <= TwinWindow;

        var timedBefore = _timedEvent;
        _timedEvent = null;
        if (!isTimed && timedBefore is { } timed && IsCopy(timed))
        {
            sample.IsEvent = false;
            return true;
        }

        if (!isTimed)
        {
            _untimedEvents = [.. _untimedEvents?.TakeLast(MostUntimed - 1) ?? [], (sample, arrival)];
            return false;
        }

        var index = _untimedEvents?.FindIndex(
            untimed => IsCopy(untimed) && (untimed.Sample == Last || sample.TimeMs <= untimed.Sample.TimeMs + slackMs)) ?? -1;
        if (_untimedEvents is null || index < 0)
        {
            _timedEvent = (sample, arrival);
            return false;
        }

        sample.ReplacesMs = _untimedEvents[index].Sample.TimeMs;
        _untimedEvents.RemoveRange(0, index + 1);
        return true;
    }
}
