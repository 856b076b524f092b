using System.Globalization;
using Spectre.Console;
using Tdrc.PowerFlow;
using static System.FormattableString;

namespace Tdrc.Cli;

/// <summary>A solved flow for people. The summary comes last, where it stays on the screen.</summary>
internal static class FlowTables
{
    public static void Write(FlowReport report, IAnsiConsole console)
    {
        console.Write(TableOf(report.Buses, "Q limit", bus =>
            bus.QLimit switch { ReactiveLimit.Lower => "lower", ReactiveLimit.Upper => "upper", _ => "" }));
        console.Write(TableOf(report.Branches));
        var slack = report.SlackBuses is [var only] ? Invariant($"bus {only}") : Invariant($"{report.SlackBuses.Count} buses");
        if (report.Model == "ac")
        {
            var live = report.Buses.Where(bus => bus.VmPu > 0).OrderBy(bus => bus.VmPu).ToList();
            console.WriteLine(Invariant($"AC flow converged in {report.Iterations} iterations, with {report.LossesMw:F2} MW of losses."));
            console.WriteLine(
                Invariant($"Voltages from {live[0].VmPu:F4} pu (bus {live[0].Id}) to {live[^1].VmPu:F4} pu (bus {live[^1].Id})."));
        }

        console.WriteLine(Invariant($"Slack: {report.SlackMw:F2} MW beyond the schedule, at {slack}."));
        if (report.Branches.MaxBy(branch => branch.Loading) is { Loading: { } highest } worst)
        {
            var overloaded = report.Branches.Count(branch => branch.Loading > 1);
            console.WriteLine(
                Invariant($"Branches above their rating: {overloaded}. Most loaded: branch {worst.Number}, {100 * highest:F1}%."));
        }
    }

    /// <param name="heading">Of a last column, which <paramref name="remark"/> fills.</param>
    public static Table TableOf(IEnumerable<FlowBus> buses, string heading, Func<FlowBus, string> remark)
    {
        var table = TableOf("Bus", "V pu", "Angle deg", "Net MW", "Net Mvar", heading);
        foreach (var bus in buses)
        {
            table.AddRow(Fixed(bus.Id, 0), Fixed(bus.VmPu, 4), Fixed(bus.VaDeg, 3), Fixed(bus.PMw, 2), Fixed(bus.QMvar, 2), remark(bus));
        }

        return table;
    }

    public static Table TableOf(IEnumerable<FlowBranch> branches)
    {
        var table = TableOf("Branch", "From", "To", "From MW", "From Mvar", "To MW", "To Mvar", "Loading %");
        foreach (var branch in branches)
        {
            table.AddRow(
                Fixed(branch.Number, 0), Fixed(branch.From, 0), Fixed(branch.To, 0), Fixed(branch.PFromMw, 2), Fixed(branch.QFromMvar, 2),
                Fixed(branch.PToMw, 2), Fixed(branch.QToMvar, 2), branch.Loading is { } loading ? Fixed(100 * loading, 1) : "");
        }

        return table;
    }

    public static Table TableOf(params string[] headers) =>
        new Table().Border(TableBorder.Simple).AddColumns([.. headers.Select(header => new TableColumn(header).RightAligned())]);

    // Adding 0 turns the -0 that a tiny negative value rounds to into 0.
    public static string Fixed(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);
}
