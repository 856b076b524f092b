using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Dispatch;
using static Tdrc.Cli.SolveDocument;

namespace Tdrc.Cli;

/// <summary>
/// What <c>tdrc solve --out</c> writes. No name is that of a case's or an outlook's file. Every file is written every time, so that none
/// is left over from an earlier solve.
/// </summary>
internal static class SolveFiles
{
    public const string Report = "report.html";

    public static void Write(Solved solved, string folder)
    {
        var document = Of(solved);
        var (schedule, prices) = (solved.Result.Schedule, solved.Result.Prices);
        File.WriteAllText(Path.Combine(folder, "result.json"), JsonSerializer.Serialize(document, Terminal.Json) + "\n");
        Table("unit-schedule.csv", ["time", "unit", "on", "p_mw", "reserve_up_mw", "reserve_down_mw"], ByPeriod<UnitSchedule>(
            schedule?.Units,
            (unit, t) =>
                [unit.Id, unit.On[t] ? 1 : 0, Rounded(unit.OutputMw[t]), Rounded(unit.ReserveUpMw[t]), Rounded(unit.ReserveDownMw[t])]));
        Table("farm-schedule.csv", ["time", "farm", "scheduled_mw"], ByPeriod<FarmSchedule>(
            schedule?.Farms, (farm, t) => [farm.Id, Rounded(farm.ScheduledMw[t])]));
        Table("storage-schedule.csv", StoreResults.Headings, ByPeriod(schedule?.Stores, StoreResults.Row));
        Table("flows.csv", ["time", "branch", "from", "to", "flow_mw", "rating_mw"], ByPeriod(
            schedule?.FlowMw.Zip(solved.Problem.Network.Branches, Enumerable.Range(1, schedule.FlowMw.Count)),
            (line, t) => [line.Third, line.Second.FromBus, line.Second.ToBus, Rounded(line.First[t]), line.Second.RatingMw]));
        Table("prices.csv", ["time", "bus", "energy", "reserve_up", "reserve_down"], prices is null ? [] : ByPeriod(
            solved.Problem.Network.Buses.Index(),
            (bus, t) =>
            [
                bus.Item.Id, Rounded(prices.EnergyPerMwh[bus.Index][t]),
                Rounded(prices.NodalReserveUpPerMwh[bus.Index][t]), Rounded(prices.NodalReserveDownPerMwh[bus.Index][t]),
            ]));
        Table("price-parts.csv", ["time", "bus", "energy", "congestion", "reserve", "lines"], ByPeriod(
            prices?.Parts.Zip(solved.Problem.Network.Buses, (parts, bus) => (Bus: bus, Parts: parts)),
            (bus, t) =>
            [
                bus.Bus.Id, Rounded(bus.Parts[t].EnergyPerMwh), Rounded(bus.Parts[t].CongestionPerMwh), Rounded(bus.Parts[t].ReservePerMwh),
                string.Join(' ', PartsEntry.SharesOf(bus.Parts[t]).Select(line => FormattableString.Invariant($"{line.Key}={line.Value}"))),
            ]));
        Table(
            "worst-case.csv",
            ["scenario", "probability", "worst_probability", "cost", "shed_mwh", "curtailed_mwh"],
            document.Scenarios.Select(one =>
                new CsvValue[] { one.Name, one.Probability, one.WorstProbability, one.Cost, one.ShedMwh, one.CurtailedMwh }));
        SolveReport.Of(solved).Save(Path.Combine(folder, Report));

        IEnumerable<CsvValue[]> ByPeriod<T>(IEnumerable<T>? items, Func<T, int, CsvValue[]> cells) =>
            solved.Periods.SelectMany(t => (items ?? []).Select(CsvValue[] (item) => [solved.Time(t), .. cells(item, t)]));

        void Table(string name, CsvValue[] headings, IEnumerable<CsvValue[]> rows)
        {
            using var csv = new CsvOutput(Path.Combine(folder, name));
            foreach (var row in rows.Prepend(headings))
            {
                csv.Row(row);
            }
        }
    }
}
