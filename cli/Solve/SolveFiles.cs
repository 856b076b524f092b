using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Dispatch;
using static Tdrc.Cli.SolveDocument;

namespace Tdrc.Cli;

/// <summary>
/// What <c>tdrc solve --out</c> writes. No name is that of a case's or an outlook's file. Every file is written every time, so that none
/// is left over from an earlier solve. That holds after Ctrl-C too, so nothing here is cancelled.
/// </summary>
internal sealed class SolveFiles(Solved solved, string folder, TableFormat format)
{
    public const string Report = "report.html";

    private Schedule? Schedule => solved.Result.Schedule;

    private Network Network => solved.Problem.Network;

    public async Task WriteAsync()
    {
        var document = Of(solved);
        await File.WriteAllTextAsync(Path.Combine(folder, "result.json"), JsonSerializer.Serialize(document, Terminal.Json) + "\n");
        await SaveSchedulesAsync();
        await SaveFlowsAsync();
        await SavePricesAsync(solved.Result.Prices);

        var worstCase = new Table<ScenarioEntry>()
            .Text("scenario", one => one.Name)
            .Number("probability", one => one.Probability)
            .Number("worst_probability", one => one.WorstProbability)
            .Number("cost", one => one.Cost)
            .Number("shed_mwh", one => one.ShedMwh)
            .Number("curtailed_mwh", one => one.CurtailedMwh);
        await SaveAsync("worst-case", worstCase, document.Scenarios);
        OutOfSample[] evaluations = solved.Evaluated is { } evaluated ? [evaluated.Result] : [];
        await SaveAsync("evaluation", Evaluated.Columns(Timed<OutOfSample>()), ByPeriod(evaluations));
        SolveReport.Of(solved).Save(Path.Combine(folder, Report));
    }

    private async Task SaveSchedulesAsync()
    {
        var units = Timed<UnitSchedule>()
            .Text("unit", row => row.Item.Id)
            .WholeNumber("on", row => row.Item.On[row.T] ? 1 : 0)
            .Number("p_mw", row => Rounded(row.Item.OutputMw[row.T]))
            .Number("reserve_up_mw", row => Rounded(row.Item.ReserveUpMw[row.T]))
            .Number("reserve_down_mw", row => Rounded(row.Item.ReserveDownMw[row.T]));
        var farms = Timed<FarmSchedule>()
            .Text("farm", row => row.Item.Id)
            .Number("scheduled_mw", row => Rounded(row.Item.ScheduledMw[row.T]));
        await SaveAsync("unit-schedule", units, ByPeriod(Schedule?.Units));
        await SaveAsync("farm-schedule", farms, ByPeriod(Schedule?.Farms));
        await SaveAsync("storage-schedule", StoreResults.Columns(Timed<StoreSchedule>()), ByPeriod(Schedule?.Stores));
    }

    private Task SaveFlowsAsync()
    {
        var flows = Timed<(int Branch, IReadOnlyList<double> Mw)>()
            .WholeNumber("branch", row => row.Item.Branch + 1)
            .WholeNumber("from", row => Network.Branches[row.Item.Branch].FromBus)
            .WholeNumber("to", row => Network.Branches[row.Item.Branch].ToBus)
            .Number("flow_mw", row => Rounded(row.Item.Mw[row.T]))
            .Number("rating_mw", row => Network.Branches[row.Item.Branch].RatingMw);
        return SaveAsync("flows", flows, ByPeriod(Schedule?.FlowMw.Index()));
    }

    private async Task SavePricesAsync(Prices? prices)
    {
        var buses = prices?.Parts.Select((parts, bus) => new BusPriceRow(
            Network.Buses[bus].Id, prices.EnergyPerMwh[bus], prices.NodalReserveUpPerMwh[bus], prices.NodalReserveDownPerMwh[bus], parts));
        var totals = Timed<BusPriceRow>()
            .WholeNumber("bus", row => row.Item.Bus)
            .Number("energy", row => Rounded(row.Item.Energy[row.T]))
            .Number("reserve_up", row => Rounded(row.Item.ReserveUp[row.T]))
            .Number("reserve_down", row => Rounded(row.Item.ReserveDown[row.T]));
        var inParts = Timed<BusPriceRow>()
            .WholeNumber("bus", row => row.Item.Bus)
            .Number("energy", row => Rounded(row.Item.Parts[row.T].EnergyPerMwh))
            .Number("congestion", row => Rounded(row.Item.Parts[row.T].CongestionPerMwh))
            .Number("reserve", row => Rounded(row.Item.Parts[row.T].ReservePerMwh))
            .Text("lines", row => string.Join(
                ' ', PartsEntry.SharesOf(row.Item.Parts[row.T]).Select(line => FormattableString.Invariant($"{line.Key}={line.Value}"))));
        await SaveAsync("prices", totals, ByPeriod(buses));
        await SaveAsync("price-parts", inParts, ByPeriod(buses));
    }

    private Table<InPeriod<T>> Timed<T>() => new Table<InPeriod<T>>().Time("time", row => solved.Problem.Outlook.TimeOf(row.T));

    private IEnumerable<InPeriod<T>> ByPeriod<T>(IEnumerable<T>? items) =>
        solved.Periods.SelectMany(t => (items ?? []).Select(item => new InPeriod<T>(item, t)));

    private Task SaveAsync<TRow>(string name, Table<TRow> table, IEnumerable<TRow> rows) =>
        table.SaveAsync(Path.Combine(folder, name), format, rows, CancellationToken.None);

    /// <summary>Each list is by period.</summary>
    private sealed record BusPriceRow(
        int Bus, IReadOnlyList<double> Energy, IReadOnlyList<double> ReserveUp, IReadOnlyList<double> ReserveDown,
        IReadOnlyList<PriceParts> Parts);
}

/// <summary>A row of a table by period: one element in period <paramref name="T"/>, counted from 0.</summary>
internal sealed record InPeriod<TItem>(TItem Item, int T);
