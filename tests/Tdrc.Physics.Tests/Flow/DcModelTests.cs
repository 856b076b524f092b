using CsCheck;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Physics.Tests;

public sealed class DcModelTests
{
    // Buses 1 to n with random branches, so that islands, parallel branches and dead ends all turn up.
    private static readonly Gen<Network> Networks =
        from count in Gen.Int[2, 9]
        from branches in Gen.Select(
            Gen.Int[0, count - 1], Gen.Int[1, count - 1], Gen.Double[0.02, 0.5], Gen.Int[-1, 1],
            (bus, hop, x, shift) => new Branch(bus + 1, ((bus + hop) % count) + 1, 0, x, ShiftDeg: 3 * shift)).Array[0, 14]
        select Tiny.Network(count, branches);

    //  1 ─── 2
    //   ╲   ╱
    //     3
    [Fact]
    public void Two_thirds_of_a_transfer_take_the_direct_side_of_a_triangle()
    {
        var model = new DcModel(Tiny.Network(3, new(1, 2, 0, 0.1), new(2, 3, 0, 0.05, Tap: 2), new(1, 3, 0, 0.1)));

        Assert.Equal([60, -30, 30], model.FlowsMw([90, -90, 0]), Near);
    }

    [Fact]
    public void A_phase_shifter_drives_flow_round_a_loop()
    {
        var model = new DcModel(Tiny.Network(2, new(1, 2, 0, 0.1, ShiftDeg: double.RadiansToDegrees(0.02)), new(1, 2, 0, 0.1)));

        Assert.Equal([-10, 10], model.OffsetsMw.ToArray(), Near);
    }

    [Fact]
    public void A_DC_flow_counts_shunts_as_load_and_keeps_the_reference_angle()
    {
        Bus[] buses =
            [new(1, BusType.Reference, AngleDeg: 30), new(2, BusType.Load, LoadMw: 90, ShuntMw: 10), new(3, BusType.Isolated, 50)];
        var network = new Network(100, buses, [new(1, 2, 0.01, 0.1), new(2, 3, 0.01, 0.1)], [new Generator(1, 40)]);

        var flow = DcFlow.Solve(new DcModel(network), NetworkConditions.Of(network));

        Assert.Equal([100, 0], flow.FromMw.ToArray(), Near);
        Assert.Equal([60, 0, 0], flow.SlackMw.ToArray(), Near);
        Assert.Equal([Math.PI / 6, (Math.PI / 6) - 0.1, 0], flow.AngleRad.ToArray(), Near);
    }

    [Fact]
    public void A_single_bus_has_no_flows() => Assert.Empty(new DcModel(Tiny.Network(1)).FlowsMw([5]));

    [Fact]
    public void Reactances_that_determine_no_flow_are_bad_input()
    {
        Assert.Contains("branch 1", Assert.Throws<InputException>(() => new DcModel(Tiny.Network(2, new Branch(1, 2, 0.1, 0)))).Message);
        Assert.Throws<InputException>(() => new DcModel(Tiny.Network(2, new(1, 2, 0, 0.1), new(1, 2, 0, -0.1))));
    }

    [Fact]
    public void Shift_factors_and_offsets_give_the_flows() => Networks.Sample(network =>
    {
        var model = new DcModel(network);
        var injectionMw = Injections(network);
        var flowsMw = new double[network.Branches.Count];
        Parallel.For(0, flowsMw.Length, branch =>
            flowsMw[branch] = model.OffsetsMw[branch] + model.ShiftFactors(branch).Zip(injectionMw, (factor, mw) => factor * mw).Sum());

        Assert.Equal(model.FlowsMw(injectionMw), flowsMw, Near);
    });

    [Fact]
    public void Outage_factors_and_splits_agree_with_opening_the_branch() => Networks.Sample(network =>
    {
        var model = new DcModel(network);
        var beforeMw = model.FlowsMw(Injections(network));
        for (var lost = 0; lost < beforeMw.Length; lost++)
        {
            var opened =
                new DcModel(network.WithBranches([.. network.Branches.Select((b, index) => b with { InService = index != lost })]));
            Assert.Equal(opened.Islands.Count > model.Islands.Count, model.Islands.Splits(lost));
            if (!model.Islands.Splits(lost))
            {
                var afterMw = beforeMw.Zip(model.OutageFactors(lost), (mw, factor) => mw + (factor * beforeMw[lost]));
                Assert.Equal(opened.FlowsMw(Injections(network)), afterMw, Near);
            }
        }
    });

    private static bool Near(double expected, double actual) => Math.Abs(expected - actual) < 1e-7;

    private static double[] Injections(Network network) => [.. network.Buses.Select(bus => 100 * Math.Sin(bus.Id))];
}
