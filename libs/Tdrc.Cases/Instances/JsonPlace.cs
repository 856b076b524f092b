using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>A JSON value that knows its path, for messages. A value at fault is reported once, and then reads as empty or NaN.</summary>
internal readonly record struct JsonPlace(JsonElement Value, string Path, string File, InputReport Report)
{
    public void Fail(string cause) => Report.Fail(File, Path.Length == 0 ? "" : $"at {Path}", cause);

    public bool Has(string key) => Value.ValueKind == JsonValueKind.Object && Value.TryGetProperty(key, out _);

    public JsonPlace this[string key]
    {
        get
        {
            var child = default(JsonElement);
            if (Is(JsonValueKind.Object, "an object") && !Value.TryGetProperty(key, out child))
            {
                var near = Spelling.Nearest(key, Value.EnumerateObject().Select(member => member.Name), maxEdits: 2);
                Fail($"has no key '{key}'{(near is null ? "" : $"; did you mean it for {Spelling.Quote(near)}?")}");
            }

            return Child(child, key);
        }
    }

    public List<(string Name, JsonPlace Place)> Members()
    {
        var self = this;
        return Is(JsonValueKind.Object, "an object")
            ? [.. Value.EnumerateObject().Select(one => (one.Name, self.Child(one.Value, one.Name)))]
            : [];
    }

    public List<JsonPlace> Items()
    {
        var self = this;
        return Is(JsonValueKind.Array, "a list")
            ? [.. Value.EnumerateArray().Select((item, at) => self with { Value = item, Path = $"{self.Path}[{at}]" })]
            : [];
    }

    public double Number(double min = 0, double max = InputLimits.Magnitude)
    {
        if (!Is(JsonValueKind.Number, "a number"))
        {
            return double.NaN;
        }

        if (Value.TryGetDouble(out var value) && value >= min && value <= max)
        {
            return value;
        }

        Fail($"{Spelling.Quote(Value.GetRawText())} is not from {min.Text()} to {max.Text()}");
        return double.NaN;
    }

    public string? Text() => Is(JsonValueKind.String, "text") ? Value.GetString() : null;

    public bool Flag() => Value.ValueKind is JsonValueKind.True or JsonValueKind.False ? Value.GetBoolean() : Number(0, 1) > 0;

    private JsonPlace Child(JsonElement value, string key) =>
        this with { Value = value, Path = $"{Path}{(Path.Length == 0 ? "" : ".")}{Spelling.Quote(key)[1..^1]}" };

    private bool Is(JsonValueKind kind, string wording)
    {
        if (Value.ValueKind != kind && Value.ValueKind != JsonValueKind.Undefined)
        {
            Fail($"must be {wording}");
        }

        return Value.ValueKind == kind;
    }
}
