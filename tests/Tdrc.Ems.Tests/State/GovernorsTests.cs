using Tdrc.Dispatch;

namespace Tdrc.Ems.Tests;

/// <summary>Units of 200 MW that ramp 2 MW a minute. At 49.5 Hz each governor lends up to 40 MW.</summary>
public sealed class GovernorsTests
{
    [Fact]
    public void What_governors_lend_stops_counting_as_the_grace_runs_out()
    {
        var governors = new Governors(SmallGrid.Create() with { Units = [.. SmallGrid.Create().Units.Take(3)] }, new EmsSettings());
        GridState At(int minute, double sag, params double[] mw) => governors.Withdrawn(new GridState
        {
            Time = SmallGrid.Start.AddMinutes(minute),
            FrequencySag = sag,
            Units = [.. mw.Select(output => new UnitState(new UnitStatus(UnitPhase.On, 9, output), output, IsLocked: false))],
            Farms = [],
            Buses = [new BusState(500, 0, IsHeld: false)],
            Branches = [],
            Unseen = [],
            IsBlind = false,
        });
        static double[] Outputs(GridState state) => [.. state.Units.Select(unit => Math.Round(unit.Status.OutputMw, 6))];

        Assert.Equal([100, 162, 200], Outputs(At(0, 0, 100, 162, 200)));
        var tripped = At(1, 0.01, 140, 200, 200);
        Assert.Equal([130, 194, 200], Outputs(tripped));
        Assert.Equal(505, tripped.DemandMw, 6);
        Assert.Equal([100, 194, 200], Outputs(At(16, 0.01, 140, 200, 200)));
        Assert.Equal([140, 200, 200], Outputs(At(17, 0, 140, 200, 200)));
    }
}
