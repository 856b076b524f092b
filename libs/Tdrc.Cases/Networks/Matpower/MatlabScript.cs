using System.Text;

namespace Tdrc.Cases;

/// <param name="Text">Without comments. Line feeds stay in it, so that lines can be counted.</param>
internal sealed record MatlabStatement(int Line, string Text);

/// <summary>Splits MATLAB or Octave source into statements. It runs nothing.</summary>
internal static class MatlabScript
{
    /// <summary>Stands in a statement for a line end that "..." has joined to the next line.</summary>
    public const char JoinedLineEnd = '\v';

    public static IEnumerable<MatlabStatement> Statements(string path, string source)
    {
        var statement = new StringBuilder();
        var (number, firstLine, depth, commentDepth) = (0, 0, 0, 0);
        using var lines = new StringReader(source);
        while (lines.ReadLine() is { } line)
        {
            number++;
            commentDepth += line.AsSpan().Trim() is "%{" or "#{" ? 1 : 0;
            var lineEnd = '\n';
            for (var at = 0; commentDepth == 0 && at < line.Length && line[at] is not ('%' or '#'); at++)
            {
                var letter = line[at];
                if (line.AsSpan(at).StartsWith("..."))
                {
                    lineEnd = JoinedLineEnd;
                    break;
                }

                if (statement.Length == 0 && (char.IsWhiteSpace(letter) || letter is ';' or ','))
                {
                    continue;
                }

                firstLine = statement.Length == 0 ? number : firstLine;
                depth += letter is '[' or '{' or '(' ? 1 : letter is ']' or '}' or ')' && depth > 0 ? -1 : 0;
                if (letter is ';' or ',' && depth == 0)
                {
                    yield return Take(statement, firstLine);
                    continue;
                }

                var end = OpensText(line, at) ? EndOfText(path, number, line, at) : at;
                statement.Append(line, at, end - at + 1);
                at = end;
            }

            commentDepth -= commentDepth > 0 && line.AsSpan().Trim() is "%}" or "#}" ? 1 : 0;
            if (statement.Length > 0 && depth == 0 && lineEnd == '\n')
            {
                yield return Take(statement, firstLine);
            }
            else if (statement.Length > 0)
            {
                statement.Append(lineEnd);
            }
        }

        if (statement.Length > 0)
        {
            throw new InputException(path, $"line {firstLine}", "a bracket opens here and is never closed; is the file cut short?");
        }
    }

    private static MatlabStatement Take(StringBuilder statement, int line)
    {
        var taken = new MatlabStatement(line, statement.ToString().TrimEnd());
        statement.Clear();
        return taken;
    }

    /// <summary>Straight after a value, an apostrophe transposes it.</summary>
    private static bool OpensText(string line, int at) =>
        line[at] == '"' || (line[at] == '\'' && (at == 0 || !(char.IsLetterOrDigit(line[at - 1]) || "_.)]}".Contains(line[at - 1]))));

    private static int EndOfText(string path, int number, string line, int start) =>
        line.IndexOf(line[start], start + 1) is >= 0 and var end
            ? end
            : throw new InputException(path, $"line {number}", "a quote opens here and is never closed");
}
