namespace Tdrc.Dispatch;

/// <summary>What a decision raised a bound by, for each unit of the distance that it moved its column.</summary>
internal readonly record struct Gain(Decision Decision, double PerDistance);

/// <summary>The mean gain of each decision so far, as a guess at its next.</summary>
internal sealed class PseudoCosts
{
    private readonly Dictionary<Decision, Mean> _means = [];
    private readonly Mean[] _byValue = new Mean[2];

    public void Add(Gain gain)
    {
        _means[gain.Decision] = _means.GetValueOrDefault(gain.Decision).With(gain.PerDistance);
        _byValue[gain.Decision.Value] = _byValue[gain.Decision.Value].With(gain.PerDistance);
    }

    public bool Knows(int column) => _means.ContainsKey(new Decision(column, 0)) && _means.ContainsKey(new Decision(column, 1));

    public double Guess(Decision decision, double distance) =>
        distance * (_means.TryGetValue(decision, out var mean) ? mean : _byValue[decision.Value]).Value;

    private readonly record struct Mean(double Sum, int Count)
    {
        public double Value => Count == 0 ? 1 : Sum / Count;

        public Mean With(double value) => new(Sum + value, Count + 1);
    }
}
