using System.Text;

namespace Tdrc.Cases;

/// <summary>Compares names as people type them, and words the hint for one that is mistyped.</summary>
public static class Spelling
{
    private const int MaxQuotedLength = 70;
    private const int MaxListed = 20;

    private static readonly HashSet<string> UnitWords =
        ["w", "kw", "mw", "gw", "wh", "kwh", "mwh", "gwh", "var", "kvar", "mvar", "kva", "mva", "kv", "pu", "s", "h", "d"];

    /// <summary>"; did you mean 'x'?" if a known name is close, otherwise nothing.</summary>
    public static string Suggest(string typed, IEnumerable<string> known) =>
        Nearest(typed, known, maxEdits: Math.Clamp((typed.Length + 1) / 3, 1, 4)) is not { } name ? ""
        : UnitChange(typed, name) ?? $"; did you mean {Quote(name)}?";

    /// <summary>A user's text for a message: short, on one line, and with nothing that a terminal would obey.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        var shown = text.Length > MaxQuotedLength ? $"{text[..MaxQuotedLength]}..." : text.ToString();
        return $"'{OnOneLine(shown)}'";
    }

    /// <summary>The first few of a user's names, each quoted.</summary>
    internal static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MaxListed).Select(name => Quote(name)))
            + (names.Count > MaxListed ? $" and {names.Count - MaxListed} more" : "");

    internal static string OnOneLine(string? text) => string.Concat((text ?? "").Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>A user's text as one word of a command that is safe to paste into a POSIX shell.</summary>
    internal static string ShellWord(string text) =>
        text.Length > 0 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-./=:".Contains(letter))
        ? text
        : $"'{OnOneLine(text).Replace("'", @"'\''")}'";

    /// <summary>The hint in place of a new name, where that name would put the values in another unit; else null.</summary>
    internal static string? UnitChange(string typed, string name)
    {
        static string[] Units(string text) => [.. Key(text).Split('_', '/').Skip(1).Where(UnitWords.Contains)];

        if (Units(typed) is [] || Units(name) is [] || Units(typed).SequenceEqual(Units(name)))
        {
            return null;
        }

        return ColumnUnit.In(typed) is { IsEnergy: false, MwFactor: not 1 } unit && Units(name) is ["mw"]
            ? $"; {Quote(typed)} is in {unit.Symbol}, and must be {unit.Conversion} to become {Quote(name)}"
            : $"; {Quote(typed)} is in another unit than {Quote(name)}, so its values must be converted";
    }

    /// <summary>The form in which names are compared: "P Max (MW)" is "p_max_mw".</summary>
    internal static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        var apart = false;
        foreach (var letter in Composed(name))
        {
            if (char.IsWhiteSpace(letter) || letter is '_' or '-' or '(' or ')' or '[' or ']' or '\uFEFF' or '\u200B')
            {
                apart = key.Length > 0;
                continue;
            }

            key.Append(apart ? "_" : "").Append(char.ToLowerInvariant(letter));
            apart = false;
        }

        return key.ToString();
    }

    /// <summary>macOS writes an accent as a character of its own.</summary>
    internal static string Composed(string text) =>
        Ascii.IsValid(text) || text.Any(letter => char.IsSurrogate(letter) || letter == '\uFFFE') ? text : text.Normalize();

    internal static string? Nearest(string typed, IEnumerable<string> known, int maxEdits)
    {
        var key = Key(typed);
        string? nearest = null;
        foreach (var name in known)
        {
            var other = Key(name);
            if (Math.Abs(other.Length - key.Length) <= maxEdits && Edits(key, other) is var edits && edits <= maxEdits)
            {
                (nearest, maxEdits) = (name, edits - 1);
            }
        }

        return nearest;
    }

    /// <summary>Letters added, dropped, changed or swapped with a neighbour.</summary>
    private static int Edits(string from, string to)
    {
        int[] older = new int[to.Length + 1], previous = [.. Enumerable.Range(0, to.Length + 1)], current = new int[to.Length + 1];
        for (var i = 1; i <= from.Length; i++)
        {
            current[0] = i;
            for (var j = 1; j <= to.Length; j++)
            {
                current[j] = Math.Min(Math.Min(previous[j], current[j - 1]) + 1, previous[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    current[j] = Math.Min(current[j], older[j - 2] + 1);
                }
            }

            (older, previous, current) = (previous, current, older);
        }

        return previous[to.Length];
    }
}
