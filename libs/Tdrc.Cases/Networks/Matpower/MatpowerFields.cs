using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>Finds the tables in a MATPOWER file. Unit conversions are worked out; other code that could change them is refused.</summary>
internal static partial class MatpowerFields
{
    public static Dictionary<string, MatpowerMatrix> Read(string path, IReadOnlyList<string> wanted, InputReport report)
    {
        var scope = new MatpowerScope();
        foreach (var (index, (line, text)) in MatlabScript.Statements(path, TextFile.Read(path, InputLimits.NetworkBytes)).Index())
        {
            if (index == 0 && Function().Match(text) is { Success: true } function)
            {
                scope.CaseName = function.Groups["results"].Value.Trim('[', ']', ' ');
                if (scope.CaseName.Contains(',') || scope.CaseName.Contains(' '))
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
            if (text is "define_constants")
            {
                scope.DefineConstants();
                continue;
            }

            if (!assignment.Success && Harmless().IsMatch(text))
            {
                continue;
            }

            string[] names = [.. Word().Matches(target).Select(word => word.Value)];
            if (assignment.Success && !names.Contains(scope.CaseName))
            {
                scope.Assign(names, whole && field.Length == 0 ? value : []);
                continue;
            }

            if (field == "version" && value.Trim("'\"") is not "2")
            {
                throw VersionRefusal(path, line);
            }

            if (field == "dcline" && value.ContainsAnyInRange('0', '9'))
            {
                report.Note(path, $"line {line}", $"{scope.CaseName}.dcline is ignored: DC lines are not modelled");
            }

            if (field.Length > 0 && !wanted.Contains(field))
            {
                continue;
            }

            var body = value is ['[', .. var inner, ']'] ? inner : value;
            var isNumber = body.Length == value.Length && MatlabExpression.Evaluate(value, scope) is { Of: null };
            if (field.Length > 0 && whole && (isNumber || (body.Length < value.Length && !body.ContainsAny('[', ']'))))
            {
                var first = line + text.AsSpan(0, assignment.Length).Count(MatlabScript.JoinedLineEnd);
                var cells = isNumber ? MatlabExpression.Evaluate(value, scope)!.Value.Factor.Text() : body;
                scope.Tables[field] = new MatpowerMatrix(path, $"{scope.CaseName}.{field}", first, report).Parse(cells);
            }
            else if (field.Length > 0 && scope.Convert(text.AsSpan(0, assignment.Length).TrimEnd().TrimEnd('='), value) is { } factor)
            {
                report.Note(path, $"line {line}", $"{Spelling.Quote(text)} is read as a change of units, by a factor of {factor.Short()}");
            }
            else
            {
                report.Fail(path, $"line {line}", $"{Spelling.Quote(text)} is code that could change the data, and no code is run; "
                    + "load the case in MATPOWER and write it out with savecase");
            }
        }

        return scope.Tables;
    }

    private static InputException VersionRefusal(string path, int line) =>
        new(path, $"line {line}", "only MATPOWER's format version 2 is read; load the case in MATPOWER and write it out with savecase");

    [GeneratedRegex(@"^function\s*(?<results>\[[^\]]*\]|\w+)")]
    private static partial Regex Function();

    [GeneratedRegex(
        @"^(?<target>\[[^\]=]*\]|[A-Za-z]\w*)(\.(?<field>\w+))?(?<part>\s*([.({][^=]*(==[^=]*)*)?)=(?!=)\s*",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"^(end|endfunction|clc|(disp|fprintf|warning)\s*\(.*)$", RegexOptions.Singleline)]
    private static partial Regex Harmless();

    [GeneratedRegex(@"\w+|~")]
    private static partial Regex Word();
}
