using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>Finds the tables in a MATPOWER file. Since no code is run, code that could change them is refused.</summary>
internal static partial class MatpowerFields
{
    public static Dictionary<string, MatpowerMatrix> Read(string path, IReadOnlyList<string> wanted, InputReport report)
    {
        var fields = new Dictionary<string, MatpowerMatrix>();
        var variable = "mpc";
        foreach (var (index, (line, text)) in MatlabScript.Statements(path, TextFile.Read(path, InputLimits.NetworkBytes)).Index())
        {
            if (index == 0 && Function().Match(text) is { Success: true } function)
            {
                variable = function.Groups["results"].Value.Trim('[', ']', ' ');
                if (variable.Contains(',') || variable.Contains(' '))
                {
                    throw VersionRefusal(path, line);
                }

                continue;
            }

            if (text is "return" || Function().IsMatch(text))
            {
                break;
            }

            var assignment = Assignment().Match(text);
            var (target, field) = (assignment.Groups["target"].Value, assignment.Groups["field"].Value);
            var value = text.AsSpan(assignment.Length);
            var whole = assignment.Groups["part"].ValueSpan.IsWhiteSpace();
            if (!assignment.Success ? Harmless().IsMatch(text) : !Word().Matches(target).Any(word => word.Value == variable))
            {
                continue;
            }

            if (field == "version" && value.Trim("'\"") is not "2")
            {
                throw VersionRefusal(path, line);
            }

            if (field == "dcline" && value.ContainsAnyInRange('0', '9'))
            {
                report.Note(path, $"line {line}", $"{variable}.dcline is ignored: DC lines are not modelled");
            }

            if (field.Length > 0 && !wanted.Contains(field))
            {
                continue;
            }

            var body = value is ['[', .. var inner, ']'] ? inner : value;
            if (field.Length > 0 && whole && !body.ContainsAny('[', ']') && (body.Length < value.Length || Figure.TryParse(value, out _)))
            {
                var first = line + text.AsSpan(0, assignment.Length).Count(MatlabScript.JoinedLineEnd);
                fields[field] = new MatpowerMatrix(path, $"{variable}.{field}", first, report).Parse(body);
            }
            else
            {
                report.Fail(path, $"line {line}", $"{Spelling.Quote(text)} is code that could change the data, and no code is run; "
                    + "load the case in MATPOWER and write it out with savecase");
            }
        }

        return fields;
    }

    private static InputException VersionRefusal(string path, int line) =>
        new(path, $"line {line}", "only MATPOWER's format version 2 is read; load the case in MATPOWER and write it out with savecase");

    [GeneratedRegex(@"^function\s*(?<results>\[[^\]]*\]|\w+)")]
    private static partial Regex Function();

    [GeneratedRegex(
        @"^(?<target>\[[^\]=]*\]|[A-Za-z]\w*)(\.(?<field>\w+))?(?<part>\s*([.({][^=]*(==[^=]*)*)?)=(?!=)\s*",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"^(end|endfunction|define_constants|clc|(disp|fprintf|warning)\s*\(.*)$", RegexOptions.Singleline)]
    private static partial Regex Harmless();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();
}
