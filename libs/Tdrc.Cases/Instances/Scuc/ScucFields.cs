using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>What the elements of one instance share while it is read: its horizon, its buses, and a count of its values.</summary>
internal sealed class ScucContext(int periods, int periodsPerHour)
{
    /// <summary>One number in the file can stand for a value in every period.</summary>
    private const long MaxValues = 20_000_000;

    private readonly HashSet<string> _said = [];
    private long _values;

    public int Periods => periods;

    public int PeriodsPerHour => periodsPerHour;

    public Dictionary<string, int> BusByName { get; } = [];

    public void CountSeries(JsonPlace place)
    {
        _values += periods;
        if (_values > MaxValues)
        {
            throw new InputException(place.File, "", $"its elements and periods make more values than the limit of {MaxValues}");
        }
    }

    /// <summary>For the first element that it is about.</summary>
    public void NoteOnce(JsonPlace place, string text)
    {
        if (_said.Count < 100 && _said.Add(text))
        {
            place.Report.Note(place.File, $"at {place.Path}", text);
        }
    }
}

/// <summary>The keys of one element. A key that is left out, or null, takes its default; one with no default is required.</summary>
internal sealed class ScucFields(JsonPlace place, ScucContext context)
{
    private const double Any = InputLimits.Magnitude;

    private readonly HashSet<string> _asked = [];

    public JsonPlace Place => place;

    public JsonPlace this[string key]
    {
        get
        {
            _asked.Add(key);
            return place[key];
        }
    }

    public bool Has(string key)
    {
        _asked.Add(key);
        return place.Value.Member(key).ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);
    }

    public double Number(string key, double? byDefault = null, double min = -Any) =>
        byDefault is { } value && !Has(key) ? value : this[key].Number(min);

    /// <summary>Hours in the file.</summary>
    public int Periods(string key, double? byDefault = null, double min = 0) => PeriodsOf(Number(key, byDefault, min));

    public int PeriodsOf(double hours) =>
        (int)Math.Clamp(Math.CopySign(Math.Ceiling((Math.Abs(hours) * context.PeriodsPerHour) - 1e-9), hours), -1e6, 1e6);

    public double[] Series(string key, double? byDefault = null, double min = -Any, double max = Any) =>
        byDefault is { } value && !Has(key) ? Constant(value) : Series(this[key], cell => cell.Number(min, max));

    public bool[] Flags(string key, bool byDefault) => Has(key) ? Series(this[key], cell => cell.Flag()) : Constant(byDefault);

    /// <summary>A list with a value for each period, or one value for all.</summary>
    public T[] Series<T>(JsonPlace values, Func<JsonPlace, T> read)
    {
        if (values.Value.ValueKind != JsonValueKind.Array)
        {
            return Constant(read(values));
        }

        var count = values.Value.GetArrayLength();
        if (count < context.Periods)
        {
            values.Fail($"has {count} values, but the horizon has {context.Periods} periods");
            return Constant(read(values with { Value = default }));
        }

        if (count > context.Periods)
        {
            context.NoteOnce(values, "lists that are longer than the horizon are cut to it");
        }

        context.CountSeries(place);
        return [.. values.Items().Take(context.Periods).Select(read)];
    }

    public T[] Constant<T>(T value)
    {
        context.CountSeries(place);
        return [.. Enumerable.Repeat(value, context.Periods)];
    }

    public int Bus(string key = "Bus") => IndexOf(this[key], context.BusByName, "Buses");

    /// <returns>0 if a problem was reported.</returns>
    public static int IndexOf(JsonPlace name, Dictionary<string, int> indexByName, string section)
    {
        var index = 0;
        if (name.Text() is { } text && !indexByName.TryGetValue(text, out index))
        {
            name.Fail($"{Spelling.Quote(text)} is not in {section}");
        }

        return index;
    }

    /// <summary>Reports the first period in which a lower limit is above its upper one.</summary>
    public void CheckOrder(IReadOnlyList<double> lower, IReadOnlyList<double> upper, string what)
    {
        if (Enumerable.Range(0, lower.Count).FirstOrDefault(t => lower[t] > upper[t], -1) is >= 0 and var period)
        {
            place.Fail($"its least {what} is above its most, in period {period + 1}");
        }
    }

    /// <summary>Call it last: a mistyped key would otherwise leave its default in place without a word.</summary>
    public void NoteOtherKeys(params string[] harmless)
    {
        foreach (var (key, _) in place.Value.ValueKind == JsonValueKind.Object ? place.Members() : [])
        {
            if (!_asked.Contains(key) && !harmless.Contains(key))
            {
                context.NoteOnce(place, $"the key {Spelling.Quote(key)} is no part of the model, and is ignored");
            }
        }
    }
}
