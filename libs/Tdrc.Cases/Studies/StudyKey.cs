namespace Tdrc.Cases;

/// <summary>One key of <c>study.json</c> and <c>--set</c>.</summary>
/// <param name="Get">The value as text; null where none is set.</param>
/// <param name="Set">Throws <see cref="FormatException"/> with the cause.</param>
/// <param name="IsText">Whether JSON quotes the value.</param>
internal sealed record StudyKey(string Name, Func<StudySettings, string?> Get, Func<StudySettings, string, StudySettings> Set, bool IsText)
{
    public static StudyKey Number(
        string name, NumberRule rule, Func<StudySettings, double?> get, Func<StudySettings, double, StudySettings> set) => new(
        name,
        settings => get(settings) is { } value && double.IsFinite(value) ? value.Text() : null,
        (settings, text) => set(settings, rule.Parse(text)),
        IsText: false);

    public static StudyKey Choice<T>(string name, Func<StudySettings, T?> get, Func<StudySettings, T, StudySettings> set)
        where T : struct, Enum => new(
        name,
        settings => get(settings) is { } value ? EnumText.Of(value) : null,
        (settings, text) =>
            set(settings, EnumText.TryParse(text, out T value) ? value : throw new FormatException(EnumText.Refusal<T>(text))),
        IsText: true);
}

/// <param name="Wording">Completes "must be".</param>
internal sealed record NumberRule(string Wording, Func<double, bool> Holds)
{
    public static NumberRule Probability { get; } = new("above 0 and below 1", value => value is > 0 and < 1);

    public static NumberRule Positive { get; } = new("above 0 and at most 1e12", value => value is > 0 and <= InputLimits.Magnitude);

    public static NumberRule NotNegative { get; } = new("from 0 to 1e12", value => value is >= 0 and <= InputLimits.Magnitude);

    public static NumberRule Between(double min, double max) =>
        new($"from {min.Text()} to {max.Text()}", value => value >= min && value <= max);

    public static NumberRule Whole(int min, int max) =>
        new($"a whole number from {min} to {max}", value => double.IsInteger(value) && value >= min && value <= max);

    public double Parse(string text) => !Figure.TryParse(text, out var value)
        ? throw new FormatException($"{Spelling.Quote(text)} is not a number{(text.Contains(',') ? "; use a decimal point" : "")}")
        : Holds(value) ? value : throw new FormatException($"must be {Wording}, not {value.Text()}");
}
