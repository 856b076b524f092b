using Tdrc.Simulation;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Gateway.Outside;

/// <summary>Follows one external element. Without a credible power it holds the last, and then trips until it is heard.</summary>
internal sealed class ExternalWatch(ExternalTags tags, TimeSpan hold, TimeProvider wall)
{
    /// <summary>A power beyond this multiple of the element's size comes from a wrong scale or type, and would wreck the grid.</summary>
    private const double CredibleFactor = 2;

    /// <summary>The FEP repeats each good value twice a second.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(2);

    /// <summary>The FEP starts after the gateway, and has yet to connect.</summary>
    private static readonly TimeSpan FirstSilence = TimeSpan.FromSeconds(30);

    private long _heardAt = wall.GetTimestamp();
    private ExternalReading? _last;
    private double? _incredibleMw;
    private bool _isTripped;

    public ExternalElement Element => tags.Element;

    public Fault? Fault
    {
        get
        {
            if (!_isTripped && SilentFor < TimeSpan.Zero)
            {
                return null;
            }

            var cause = _incredibleMw is { } mw
                ? Invariant($"{tags.MwTag} is {mw:G5}, against a size of {tags.SizeMw:G5} MW; check the row's scale and type")
                : $"no good value of {tags.MwTag} comes";
            var message = $"The external {tags.Name} {(_isTripped ? "has tripped" : "holds its last power")}: {cause}";
            return new Fault { Key = $"{tags.MwTag}.{(_isTripped ? "tripped" : "held")}", Message = message };
        }
    }

    private TimeSpan SilentFor => wall.GetElapsedTime(_heardAt) - (_last is null ? FirstSilence : Silence);

    /// <param name="values">One link's good values.</param>
    /// <returns>The element's reading, if these values change it.</returns>
    public ExternalReading? Hear(IDictionary<string, double> values)
    {
        var before = _isTripped ? null : _last;
        var mw = Credible(values, tags.MwTag);
        if (values.TryGetValue(tags.MwTag, out var reportedMw))
        {
            _incredibleMw = mw is null ? reportedMw : null;
        }

        if (mw is not null)
        {
            _heardAt = wall.GetTimestamp();
            _isTripped = false;
        }

        // Reactive and available power may come on another link.
        if (_isTripped || (mw ?? _last?.Mw) is not { } heldMw)
        {
            return null;
        }

        var availableMw = Credible(values, tags.AvailableTag) ?? _last?.AvailableMw;
        _last = new ExternalReading(heldMw, Credible(values, tags.MvarTag) ?? _last?.Mvar ?? 0, availableMw);
        return _last == before ? null : _last;
    }

    /// <summary>True once, when the hold has run out.</summary>
    public bool TakeTrip()
    {
        var trips = !_isTripped && SilentFor >= hold;
        _isTripped |= trips;
        return trips;
    }

    // A synchronous condenser has no MW to measure its Mvar by.
    private double? Credible(IDictionary<string, double> values, string? tag) =>
        tag is not null && values.TryGetValue(tag, out var value) && (Math.Abs(value) <= CredibleFactor * tags.SizeMw || tags.SizeMw == 0)
            ? value
            : null;
}
