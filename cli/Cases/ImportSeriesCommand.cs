using System.CommandLine;
using System.Globalization;
using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary><c>tdrc import series</c>: a downloaded file becomes one that a case reads.</summary>
internal sealed class ImportSeriesCommand : Command
{
    private const int MostGapsShown = 3;

    private readonly Argument<string> _source = new("SOURCE") { Description = "A CSV file or an .xlsx workbook, as downloaded." };
    private readonly Option<string[]> _columns = Flag<string[]>("--column", "NAME", "A column to take, by name or number. May repeat.");
    private readonly Option<string[]> _names =
        Flag<string[]>("--as", "NAME", "What to call it: load_mw, or a farm's id. One for each column.");
    private readonly Option<string[]> _scales =
        Flag<string[]>("--scale", "X", "A factor on the values, such as a farm's MW for capacity factors. One, or one for each column.");
    private readonly Option<bool> _sum = new("--sum") { Description = "Add the columns up into one." };
    private readonly Option<string[]> _where = Flag<string[]>("--where", "COLUMN=TEXT", "Take only these rows. May repeat.");
    private readonly Option<string> _timeColumn = Flag<string>("--time-column", "NAME", "The column of times, where there are several.");
    private readonly Option<string> _marks = Flag<string>("--time-marks", "start|end", "Which end of its step a row's time marks.");
    private readonly Option<string> _fill = Flag<string>("--fill-gaps", "HOURS", "Draw a straight line across gaps up to this long.");
    private readonly Option<string> _sheet = Flag<string>("--sheet", "NAME", "The workbook's sheet. By default the first with a series.");
    private readonly Option<bool> _add = new("--add") { Description = "Keep the other columns of the file that is written." };
    private readonly Option<string> _out = Flag<string>("--out", "FILE", "The file to write. One that exists is kept as FILE.bak.");
    private readonly Option<bool> _json = CaseOptions.JsonOption();

    /// <summary>By their keys in study.json.</summary>
    private readonly Dictionary<string, Option<string>> _conventions = new()
    {
        ["time_zone"] = Flag<string>("--zone", "ZONE", "The zone of times for which the file names none, such as Europe/Berlin."),
        ["date_order"] = Flag<string>("--date-order", "day-first|month-first", "For dates such as 01/02/2024."),
        ["decimal_mark"] = Flag<string>("--decimal-mark", "point|comma", "For numbers such as 10,100."),
        ["encoding"] = Flag<string>("--encoding", "NAME", "The code page of a file that is not Unicode."),
    };

    private readonly Terminal _terminal;

    public ImportSeriesCommand(Terminal terminal)
        : base("series", "Turn a downloaded series into a file that a case reads.")
    {
        _terminal = terminal;
        _out.Required = true;
        Add(_source);
        Option[] options =
            [_columns, _names, _out, _scales, _sum, _where, _timeColumn, _marks, .. _conventions.Values, _fill, _sheet, _add, _json];
        Array.ForEach(options, Add);
        SetAction(Run);
    }

    private static Option<T> Flag<T>(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static double Number(string text, Option flag, string rule, Func<double, bool> holds) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && holds(value)
            ? value
            : throw new InputException(flag.Name, "", $"{Spelling.Quote(text)} is not {rule}");

    private static string Line(ImportedColumn column)
    {
        var filled = column.Filled > 0 ? Invariant($"{column.Filled} value(s) filled in; ") : "";
        var gaps = column.Gaps.Count == 0 ? "no gaps"
            : Invariant($"{column.Gaps.Count} gap(s) of {column.Gaps.Sum(gap => (gap.To - gap.From).TotalHours):0.##} h in all: ")
                + string.Join(", ", column.Gaps.Take(MostGapsShown)) + (column.Gaps.Count > MostGapsShown ? " and more" : "")
                + "; --fill-gaps HOURS fills short ones";
        return Invariant($"  {column.Name}, from {Spelling.Quote(column.Source)}: {column.MinMw:0.####} to {column.MaxMw:0.####} MW, ")
            + Invariant($"mean {column.MeanMw:0.####}; {filled}{gaps}");
    }

    private void Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(_out);
        var imported = SeriesImport.Read(parsed.GetRequiredValue(_source), ReadOptions(parsed, path));
        var series = imported.Series;
        InputProblem[] notes = [.. imported.Notes, .. SeriesOutput.Write(series, path, keepOthers: parsed.GetValue(_add))];
        _terminal.WriteNotes(notes);
        var (start, end) = (TimeText.Format(series.Start), TimeText.Format(series.End));
        if (parsed.GetValue(_json))
        {
            _terminal.WriteJson(
                new Document(path, imported.Times, start, end, series.Step.TotalMinutes, series.RowCount, imported.Columns, notes));
            return;
        }

        string[] lines =
        [
            $"Times from {imported.Times}",
            Invariant($"  {start} to {end}, {series.RowCount} rows every {series.Step.TotalMinutes} min"),
            .. imported.Columns.Select(Line),
            $"Wrote {path}.",
        ];
        _terminal.Out.WriteLine(string.Join(Environment.NewLine, lines));
    }

    private SeriesImportOptions ReadOptions(ParseResult parsed, string path)
    {
        var (columns, names, sum) = (parsed.GetValue(_columns) ?? [], parsed.GetValue(_names) ?? [], parsed.GetValue(_sum));
        var settings = _conventions.Where(flag => parsed.GetValue(flag.Value) is not null)
            .Select(flag => (flag.Value.Name, $"{flag.Key}={parsed.GetValue(flag.Value)}"));
        return new SeriesImportOptions
        {
            Columns = columns,
            Names = names is [] && (columns.Length <= 1 || sum) && SeriesOutput.OnlyColumnOf(path) is { } name ? [name] : names,
            Scales = [.. (parsed.GetValue(_scales) ?? []).Select(text => Number(text, _scales, "a number, such as 0.5", double.IsFinite))],
            Sum = sum,
            Where = parsed.GetValue(_where) ?? [],
            TimeColumn = parsed.GetValue(_timeColumn),
            TimeMarks = parsed.GetValue(_marks) is { } marks ? EnumText.Parse<TimeMarks>(marks, _marks.Name) : null,
            FillGaps = TimeSpan.FromHours(
                Number(parsed.GetValue(_fill) ?? "0", _fill, "a number of hours from 0 to 168", hours => hours is >= 0 and <= 168)),
            Sheet = parsed.GetValue(_sheet),
            Conventions = SeriesOutput.ConventionsFor(path, settings),
        };
    }

    private sealed record Document(
        string File,
        string Times,
        string Start,
        string End,
        double StepMinutes,
        int Rows,
        IReadOnlyList<ImportedColumn> Columns,
        IReadOnlyList<InputProblem> Notes);
}
