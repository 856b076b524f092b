using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>Choices as users write them: <c>L1Linf</c> is "l1-linf". Case, hyphens and underscores do not matter when read.</summary>
public static class EnumText
{
    public static string Of<T>(T value)
        where T : struct, Enum => value switch
        {
            SecurityKind.NMinus1 => "n-1",
            _ => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()),
        };

    public static IReadOnlyList<string> Names<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(Of)];

    public static bool TryParse<T>(string text, out T value)
        where T : struct, Enum
    {
        var found = Enum.GetValues<T>().Where(choice => Letters(Of(choice)) == Letters(text)).ToList();
        value = found.FirstOrDefault();
        return found.Count > 0;
    }

    /// <param name="source">The flag or file to blame.</param>
    public static T Parse<T>(string text, string source)
        where T : struct, Enum => TryParse(text, out T value) ? value : throw new InputException(source, "", Refusal<T>(text));

    internal static string Refusal<T>(string text)
        where T : struct, Enum =>
        $"{Spelling.Quote(text)} is not one of {string.Join(", ", Names<T>())}{Spelling.Suggest(text, Names<T>())}";

    private static string Letters(string text) => Spelling.Key(text).Replace("_", "");
}
