namespace Tdrc.Scada;

/// <summary>Text from users and other services. PostgreSQL refuses a NUL or an overlong key, which would hold up all behind it.</summary>
internal static class OutsideText
{
    public const int MaxNameLength = 200;
    public const int MaxNoteLength = 500;

    public static bool IsName(string? text) =>
        text is { Length: > 0 and <= MaxNameLength } && !text.AsSpan().ContainsAnyInRange('\0', '\u001f');

    /// <summary>One line of bounded length, for text that cannot be refused.</summary>
    public static string Clean(string text, int maxLength = 2 * MaxNoteLength) =>
        string.Concat(text.EnumerateRunes().Take(maxLength).Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString()));

    public static string RequireNote(string? note, string what) => note?.Trim() switch
    {
        null or "" => throw new RefusedException(Refusal.Invalid, $"Give {what}."),
        { Length: > MaxNoteLength } => throw new RefusedException(Refusal.Invalid, $"Keep {what} within {MaxNoteLength} characters."),
        var text => Clean(text),
    };
}
