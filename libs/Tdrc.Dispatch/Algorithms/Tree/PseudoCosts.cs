namespace Tdrc.Dispatch;

/// <summary>What a branch raised a bound by, for each unit of the distance that it moved its column.</summary>
internal readonly record struct Gain(Rounding Rounding, double PerDistance);

/// <summary>The mean gain of each branch so far, as a guess at its next.</summary>
internal sealed class PseudoCosts
{
    private readonly Dictionary<Rounding, Mean> _means = [];
    private readonly Dictionary<bool, Mean> _byDirection = [];

    public void Add(Gain gain)
    {
        _means[gain.Rounding] = _means.GetValueOrDefault(gain.Rounding).With(gain.PerDistance);
        _byDirection[gain.Rounding.IsUp] = _byDirection.GetValueOrDefault(gain.Rounding.IsUp).With(gain.PerDistance);
    }

    public bool Knows(int column) =>
        _means.ContainsKey(new Rounding(column, IsUp: false)) && _means.ContainsKey(new Rounding(column, IsUp: true));

    public double Guess(Step step) =>
        step.Distance * _means.GetValueOrDefault(step.Rounding, _byDirection.GetValueOrDefault(step.Rounding.IsUp)).Value;

    private readonly record struct Mean(double Sum, int Count)
    {
        public double Value => Count == 0 ? 1 : Sum / Count;

        public Mean With(double value) => new(Sum + value, Count + 1);
    }
}
