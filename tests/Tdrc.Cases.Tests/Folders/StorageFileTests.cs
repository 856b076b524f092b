namespace Tdrc.Cases.Tests;

public sealed class StorageFileTests : IDisposable
{
    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public void What_is_left_out_takes_its_default()
    {
        var store = Assert.Single(_case.With("storage.csv", "id,bus,power_mw,energy_mwh,final_mwh\nB,2,10,40,\n").Load().Stores);

        Assert.Equal((10, 0, 20, 20), (store.ChargeMw, store.MinMwh, store.InitialMwh, store.FinalMwh));
        Assert.Equal((0.95, 0.95, 0), (store.ChargeEfficiency, store.DischargeEfficiency, store.LossPerHour));
    }

    [Theory]
    [InlineData("charge_efficiency", "95", "column charge_efficiency: 95 is not a share from 0.01 to 1; for 95%, write 0.95")]
    [InlineData("discharge_efficiency", "0", "column discharge_efficiency: 0 is not a share from 0.01 to 1")]
    [InlineData("loss_per_h", "2", "column loss_per_h: 2 is not a share below 1; for 2%, write 0.02")]
    [InlineData("initial_mwh", "41", "column initial_mwh: 41 is above the capacity, energy_mwh, of 40")]
    [InlineData("final_mwh", "41", "column final_mwh: 41 is above the capacity, energy_mwh, of 40")]
    [InlineData("min_mwh", "30", "column initial_mwh: is empty, which means half of energy_mwh; that is below min_mwh, 30")]
    [InlineData("energy_cost", "-1", "column energy_cost: '-1' is below 0")]
    public void A_bad_cell_is_named_with_its_cause(string column, string cell, string message)
    {
        _case.With("storage.csv", $"id,bus,power_mw,energy_mwh,{column}\nB,2,10,40,{cell}\n");

        Assert.Equal([$"storage.csv, line 2, {message}"], _case.Problems());
    }

    [Fact]
    public void A_check_finds_a_final_energy_that_the_horizon_is_too_short_for()
    {
        _case.With("storage.csv", "id,bus,power_mw,energy_mwh,initial_mwh,final_mwh\nB,2,1,40,0,30\n");

        Assert.Contains(
            "store 'B': final_mwh of 30 cannot be reached: charging at 1 MW from 0 MWh gives 22.8 MWh after 24 h",
            Assert.Single(_case.Problems()));
    }

    [Fact]
    public void The_second_demo_adds_stores_and_sun_and_reads_back_as_written()
    {
        var grid = CaseFolder.Load("demo-storage");
        var sun = grid.Farms.Index().Where(farm => farm.Item.Kind == FarmKind.Solar).Select(farm => farm.Index).ToList();
        double MeanMw(int month, int hour) => sun.Sum(farm => Enumerable.Range(1, 28)
            .Average(day => grid.Wind.MeanMw(farm, new(2024, month, day, hour, 0, 0, TimeSpan.Zero), TimeSpan.FromHours(1))));

        _case.With("storage.csv", "");
        StorageFile.Write([.. grid.Stores.Select(store => store with { Bus = 2 })], _case.PathOf("storage.csv"));

        Assert.Equal(
            grid.Stores.Select(store => (store with { Bus = 2 }).ToString()), _case.Load().Stores.Select(store => store.ToString()));
        Assert.Empty(CaseFolder.Load("demo").Stores);
        Assert.Equal(0, MeanMw(6, 1));
        Assert.InRange(MeanMw(12, 12), 1, MeanMw(6, 12));
    }
}
