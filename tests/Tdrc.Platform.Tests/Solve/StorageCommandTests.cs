using System.Text.Json;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class StorageCommandTests : IDisposable
{
    private const string Header = "id,bus,power_mw,energy_mwh,initial_mwh,final_mwh,charge_efficiency,discharge_efficiency,reserve_up_cost";

    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public async Task A_store_is_in_the_json_the_tables_and_the_report_with_its_id_as_text()
    {
        _case.Folder.Write("case/storage.csv", $"{Header}\n{TinyCase.OddId},2,20,100,0,0,0.9,1,50\n");

        var run = await _case.RunAsync("solve", "--json", "--gap", "0", "--out", _case.Folder.Combine("out"));

        var store = JsonElement.Parse(run.Output).GetProperty("storage").GetProperty(TinyCase.OddId);
        IEnumerable<double> Numbers(string key) => store.GetProperty(key).EnumerateArray().Select(value => value.GetDouble());
        Assert.Equal([20, 0], Numbers("charge_mw"));
        Assert.Equal([0, 18], Numbers("discharge_mw"));
        Assert.Equal([18, 0], Numbers("energy_mwh"));
        Assert.Equal([0, 0], Numbers("reserve_up_mw"));
        Assert.Equal(2, Numbers("reserve_down_mw").Count());
        Assert.Contains($"2030-01-01T01:00Z,'{TinyCase.OddId},0,18,0,", File.ReadAllText(_case.Folder.Combine("out/storage-schedule.csv")));
        Assert.Contains("Stored energy", File.ReadAllText(_case.Folder.Combine("out/report.html")));
    }

    [Theory]
    [InlineData("solve")]
    [InlineData("check")]
    public async Task A_final_energy_beyond_the_horizons_reach_is_bad_input(string command)
    {
        _case.Folder.Write("case/storage.csv", $"{Header}\nB,2,20,100,0,50,1,1,0\n");

        var run = await _case.RunAsync(command);

        Assert.Equal(ExitCode.BadInput, run.ExitCode);
        Assert.Contains("final_mwh of 50 cannot be reached: charging at 20 MW from 0 MWh gives 40 MWh after 2 h", run.Output + run.Error);
    }
}
