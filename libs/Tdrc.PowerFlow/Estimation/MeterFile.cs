using System.Text;
using Tdrc.Cases;
using static System.FormattableString;

namespace Tdrc.PowerFlow;

/// <summary>A CSV file of meters' readings: <c>kind, element, value, sigma</c>.</summary>
public static class MeterFile
{
    /// <summary>The kinds as the file names them, in the order of <see cref="MeasurementKind"/>.</summary>
    private static readonly string[] Kinds = ["v_pu", "p_mw", "q_mvar", "p_from_mw", "q_from_mvar", "p_to_mw", "q_to_mvar"];

    public static string NameOf(MeasurementKind kind) => Kinds[(int)kind];

    /// <returns>One for each data row, in the file's order.</returns>
    /// <exception cref="InputException">The file cannot be read, or a row does not fit the network.</exception>
    public static IReadOnlyList<Measurement> Read(string path, Network network, InputReport? report = null, DecimalMark? decimalMark = null)
    {
        // Nothing that is read lies outside ASCII, so any code page will do.
        var conventions = new FileConventions { DecimalMark = decimalMark, Encoding = Encoding.Latin1, IsFromFlags = true };
        var table = CsvTable.Read(path, ["kind", "element", "value", "sigma"], report: report, conventions: conventions);
        Measurement[] meters = [.. table.Rows.Select(row => ReadRow(row, network))];

        // A message with several problems sends the reader to `tdrc check`, which does not read meters.
        if (table.Report.Problems is [var first, ..])
        {
            var more = table.Report.ProblemCount - 1;
            throw new InputException([more == 0 ? first : first with { Cause = Invariant($"{first.Cause} (and {more} more)") }]);
        }

        return meters.Length > 0 ? meters : throw new InputException(path, "", "has a header but no meters; add a row for each");
    }

    private static Measurement ReadRow(CsvRow row, Network network)
    {
        var name = row.Text("kind");
        var kind = Array.IndexOf(Kinds, Spelling.Key(name));
        if (kind < 0 && name.Length > 0)
        {
            row.Fail("kind", $"{Spelling.Quote(name)} is not one of {string.Join(", ", Kinds)}{Spelling.Suggest(name, Kinds)}");
        }

        var element = row.WholeNumber("element");
        var meter = new Measurement((MeasurementKind)kind, element - 1, row.Number("value"), row.Number("sigma"));
        if (meter.Sigma <= 0)
        {
            row.Fail("sigma", Invariant($"{meter.Sigma} is not above 0; give the meter's standard deviation, in the unit of its value"));
        }

        if (kind < 0)
        {
            return meter;
        }

        if (meter.IsOfBranch && (element < 1 || element > network.Branches.Count))
        {
            row.Fail("element", Invariant($"{element} is not a branch; {name} takes a branch's row, from 1 to {network.Branches.Count}"));
        }
        else if (!meter.IsOfBranch && !network.HasBus(element))
        {
            row.Fail("element", Invariant($"the network has no bus {element}; {name} takes a bus's id"));
        }

        return !meter.IsOfBranch && network.HasBus(element) ? meter with { Element = network.IndexOf(element) } : meter;
    }
}
