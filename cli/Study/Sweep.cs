using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary>One value for each varied key.</summary>
/// <param name="Row">Its place in the whole sweep, from 1, whatever the shard.</param>
internal sealed record Combination(int Row, OrderedDictionary<string, string> Values);

/// <summary>Every combination of the values after <c>--vary</c>, the last key changing fastest.</summary>
internal static class Sweep
{
    private const int MostRows = 100_000;

    public static List<Combination> Of(IEnumerable<string> varied)
    {
        List<OrderedDictionary<string, string>> rows = [[]];
        foreach (var text in varied)
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var list])
            {
                throw new InputException("--vary", "", $"{Spelling.Quote(text)} is not key=a,b,c");
            }

            var values = list.Split(',', StringSplitOptions.TrimEntries);
            var fault = values.Contains("") ? "has an empty value"
                : rows[0].ContainsKey(key) ? "is varied twice"
                : (long)rows.Count * values.Length > MostRows ? $"takes the sweep past {MostRows} combinations"
                : null;
            rows = fault is null
                ? [.. rows.SelectMany(row => values.Select(value => new OrderedDictionary<string, string>(row) { [key] = value }))]
                : throw new InputException("--vary", "", $"{Spelling.Quote(key)} {fault}");
        }

        return [.. rows.Select((values, index) => new Combination(index + 1, values))];
    }
}
