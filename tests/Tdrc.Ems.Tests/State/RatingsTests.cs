using Tdrc.Cases;
using Tdrc.Operations.Studies;
using Tdrc.PowerFlow;
using Tdrc.Simulation;

namespace Tdrc.Ems.Tests;

public sealed class RatingsTests
{
    [Theory]
    [InlineData(0, 2, 200, double.PositiveInfinity)]
    [InlineData(4, 2, 200, 200)]
    [InlineData(4, 2, 100, 130)]
    [InlineData(10, 2, 200, 200)]
    [InlineData(11, 2, 200, 100)]
    [InlineData(0, 15, 200, 100)]
    public async Task A_branch_has_five_minutes_above_its_emergency_rating_and_fifteen_above_its_normal_one(
        int minutesAbove, int minutesAhead, double emergencyMw, double allowedMva)
    {
        var grid = SmallGrid.Create();
        var state = await StateOfAsync(grid);
        grid = grid with
        {
            Network = grid.Network.WithBranches(
                [.. grid.Network.Branches.Select(line => line with { RatingMw = 100, EmergencyRatingMw = emergencyMw })]),
        };
        var solver = new CaseFlow(grid);

        var first = NetworkAnalysis.Of(grid, state, solver, before: null);
        var now = NetworkAnalysis.Of(grid, state with { Time = state.Time.AddMinutes(minutesAbove) }, solver, first);

        Assert.True(now.Loading(1) > 1);
        Assert.Equal(allowedMva, new Ratings(now, new OperatingSettings()).AllowedMva(1, TimeSpan.FromMinutes(minutesAhead)));
    }

    [Fact]
    public async Task A_meter_that_shows_more_than_the_model_takes_that_off_the_rating()
    {
        var grid = SmallGrid.Create();
        var state = await StateOfAsync(grid);
        state = state with { Branches = [.. state.Branches.Select(branch => branch with { MeasuredMva = branch.MeasuredMva + 45 })] };

        var ratings = new Ratings(NetworkAnalysis.Of(grid, state, new CaseFlow(grid), before: null), new OperatingSettings());

        // Of the 45 MVA, 1% of the rating is put down to noise.
        Assert.Equal(460, ratings.NormalMva(1), tolerance: 2);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(10, 20)]
    [InlineData(25, 40)]
    public async Task The_governors_response_stops_counting_as_the_time_to_replace_it_runs_out(int minutesLow, double withdrawnMw)
    {
        // At 0.5 Hz low, a unit of 200 MW responds with 40 MW, and its ramp replaces 2 MW a minute.
        var grid = SmallGrid.Create();
        var state = await StateOfAsync(grid);
        state = state with { FrequencySag = 0.01, Units = [.. state.Units.Select(unit => unit with { OutputMw = 100 })] };
        var solver = new CaseFlow(grid);

        var first = NetworkAnalysis.Of(grid, state, solver, before: null);
        var now = NetworkAnalysis.Of(grid, state with { Time = state.Time.AddMinutes(minutesLow) }, solver, first);

        Assert.Equal(100 - withdrawnMw, PrimaryResponse.Withdrawn(now, droop: 0.05).Units[0].OutputMw, 6);
    }

    private static async Task<GridState> StateOfAsync(GridCase grid) =>
        new StateReader(grid)
            .Read(await new SimulatedField(grid, new GridSimulator(grid, SmallGrid.Start), 1).ReadAsync(Loop.Cancellation));
}
