using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Operations;

/// <summary>A load, a unit or a farm as a part of its bus's injection.</summary>
/// <param name="MeterSigma">Of its reading.</param>
/// <param name="IsFaulty">Its meter has an alarm.</param>
internal readonly record struct InjectionPart(Expectation Expectation, Meter Reading, double MeterSigma, bool IsFaulty)
{
    /// <summary>Nothing is expected of it, and no meter says otherwise.</summary>
    public bool IsAbsent => Expectation.Sigma == 0 && Reading.Good is null or 0;
}

/// <summary>
/// A bus's active or reactive injection. The network sees only the sum of its parts, so that is what the estimator gets, and what it finds
/// is then shared out among them.
/// </summary>
internal sealed class BusInjection
{
    /// <summary>Of an injection where none is expected.</summary>
    private const double SurpriseSigma = 10;

    /// <summary>In squared sigmas, what speaks against a meter that has an alarm already.</summary>
    private const double FaultyEvidence = 4;

    private readonly MeasurementKind _kind;
    private readonly int _bus;
    private readonly InjectionPart[] _parts;
    private readonly double _unmeteredSigma;
    private readonly bool _isMetered;

    /// <param name="parts">Those that are not absent.</param>
    /// <param name="unmeteredSigma">Of what the bus injects beyond its parts.</param>
    public BusInjection(MeasurementKind kind, int bus, InjectionPart[] parts, double unmeteredSigma)
    {
        _kind = kind;
        _bus = bus;
        _parts = parts;
        _unmeteredSigma = unmeteredSigma;
        _isMetered = Array.TrueForAll(parts, part => part.Reading.IsGood);
    }

    /// <summary>The best that is known of the sum.</summary>
    public Measurement Measurement => new(
        _kind,
        _bus,
        _parts.Sum(part => part.Expectation.Sign * ValueOf(part)),
        Math.Sqrt(_parts.Sum(part => Square(SigmaOf(part))) + Square(_unmeteredSigma)),
        _parts.Length == 0 ? MeasurementSource.Constraint
        : !_isMetered ? MeasurementSource.Forecast
        : Array.Exists(_parts, part => part.IsFaulty) ? MeasurementSource.SuspectMeter
        : MeasurementSource.Meter);

    /// <summary>For when <see cref="Measurement"/> is rejected; null if that is a forecast itself.</summary>
    public Measurement? Forecast => !_isMetered ? null : new Measurement(
        _kind,
        _bus,
        _parts.Sum(part => part.Expectation.Sign * part.Expectation.Expected),
        _parts.Sum(part => Square(part.Expectation.Sigma)) is > 0 and var variance ? Math.Sqrt(variance) : SurpriseSigma,
        MeasurementSource.Forecast);

    /// <param name="result">Of <see cref="Measurement"/>.</param>
    public void ShareOut(MeasurementResult result, bool isLive, Dictionary<MeterId, MeterEstimate> estimates)
    {
        var missing = result.Estimate - _parts.Sum(part => part.Expectation.Sign * ValueOf(part));
        MeterId? blamed = result.Status == MeasurementStatus.Rejected && _parts.Length > 0
            ? _parts.MaxBy(part => EvidenceAgainst(part, missing)).Expectation.Meter
            : null;

        // The less sure a part is, the more it takes. A reading of exactly 0 is of something that stands still.
        double WeightOf(InjectionPart part) =>
            part.Expectation.Meter == blamed ? 1
            : blamed is not null || (IsBelieved(part) && ValueOf(part) == 0) ? 0
            : Square(SigmaOf(part));
        var allWeight = _parts.Sum(WeightOf) + (blamed is null ? Square(_unmeteredSigma) : 0);
        foreach (var part in _parts)
        {
            var correction = allWeight > 0 ? part.Expectation.Sign * missing * WeightOf(part) / allWeight : 0;
            var status = StatusOf(part, result, blamed);
            var isTested = _isMetered && (part.Expectation.Meter == blamed || result.Status == MeasurementStatus.Used);
            estimates[part.Expectation.Meter] =
                new MeterEstimate(isLive ? ValueOf(part) + correction : 0, status, isTested ? result.NormalisedResidual : null);
        }
    }

    private static double Square(double value) => value * value;

    /// <summary>By how much the part comes nearer to what is expected of it, if its meter is the one that is wrong.</summary>
    private static double EvidenceAgainst(InjectionPart part, double missing)
    {
        var (expectation, reading, meterSigma, isFaulty) = part;
        var surprise = reading.Last.GetValueOrDefault() - expectation.Expected;
        var corrected = surprise + (expectation.Sign * missing);
        return ((Square(surprise) - Square(corrected)) / Square(Math.Max(expectation.Sigma, meterSigma))) + (isFaulty ? FaultyEvidence : 0);
    }

    // Beside a part with no meter, nothing can show that a faulty meter has mended.
    private bool IsBelieved(InjectionPart part) => part.Reading.IsGood && (_isMetered || !part.IsFaulty);

    private double ValueOf(InjectionPart part) => IsBelieved(part) ? part.Reading.Last.GetValueOrDefault() : part.Expectation.Expected;

    private double SigmaOf(InjectionPart part) => IsBelieved(part) ? part.MeterSigma : part.Expectation.Sigma;

    private MeterStatus StatusOf(InjectionPart part, MeasurementResult result, MeterId? blamed) =>
        !part.Reading.IsGood ? part.Reading.Status
        : part.Expectation.Meter == blamed || !IsBelieved(part) ? MeterStatus.Rejected
        : _isMetered && result.Status == MeasurementStatus.Used ? MeterStatus.Used
        : MeterStatus.Critical;
}
