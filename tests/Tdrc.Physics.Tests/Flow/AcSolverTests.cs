using System.Globalization;
using System.Numerics;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Physics.Tests;

public sealed class AcSolverTests
{
    private static readonly BusCondition Slack = new(0, 0, 1, SlackWeight: 1);

    [Theory]
    [InlineData("case14_ieee")]
    [InlineData("case89_pegase")]
    [InlineData("case118_ieee")]
    [InlineData("case1354_pegase")]
    public void Voltages_match_the_reference(string name)
    {
        var network = Pglib(name);
        var rows = File.ReadLines(ReferenceData.PathOf($"networks/pglib_opf_{name}.voltages.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()).ToList();

        var flow = new AcSolver(network).Solve(NetworkConditions.Of(network));

        Assert.Equal(network.Buses.Count, rows.Count);
        Assert.InRange(flow.Iterations, 1, 5);
        Assert.All(rows, row => Assert.InRange(
            (Voltage(flow, network.IndexOf((int)row[0])) - Complex.FromPolarCoordinates(row[1], double.DegreesToRadians(row[2]))).Magnitude,
            0,
            1e-7));
    }

    [Theory]
    [InlineData("case14_ieee", false)]
    [InlineData("case89_pegase", false)]
    [InlineData("case118_ieee", false)]
    [InlineData("case118_ieee", true)]
    [InlineData("case500_goc", true)]
    [InlineData("case1354_pegase", false)]
    public void With_reactive_limits_each_generator_holds_its_voltage_or_pushes_against_a_limit(string name, bool distributed)
    {
        var network = Pglib(name);
        var conditions = NetworkConditions.Of(network, reactiveLimits: true, distributed);

        var flow = new AcSolver(network).Solve(conditions);

        AssertKirchhoff(network, conditions, flow);
        Assert.Contains(flow.Limits, limit => limit != ReactiveLimit.None);
        foreach (var (bus, condition) in conditions.Index().Where(pair => pair.Item.VoltageSetPu > 0))
        {
            var (mvar, excessPu) = (flow.ControlMvar[bus], flow.VoltagePu[bus] - condition.VoltageSetPu);
            Assert.InRange(mvar, condition.MinMvar - 1e-3, condition.MaxMvar + 1e-3);
            Assert.True(excessPu > -2e-6 || Math.Abs(mvar - condition.MaxMvar) < 1e-3, $"bus {bus} is low with Mvar to spare");
            Assert.True(excessPu < 2e-6 || Math.Abs(mvar - condition.MinMvar) < 1e-3, $"bus {bus} is high with Mvar to spare");
        }
    }

    // With no resistance and no reactive load, V = cos δ and P = sin 2δ / 2x.
    [Fact]
    public void One_line_gives_the_closed_form()
    {
        var flow = new AcSolver(Tiny.Network(2, new Branch(1, 2, 0, 0.1, RatingMw: 500))).Solve([Slack, new(-400, 0)]);

        var angle = Math.Asin(0.8) / 2;
        Assert.Equal(Math.Cos(angle), flow.VoltagePu[1], 1e-8);
        Assert.Equal(-angle, flow.AngleRad[1], 1e-8);
        Assert.Equal(400 / Math.Cos(angle) / 500, flow.Loading[0], 1e-7);
    }

    [Fact]
    public void An_unloaded_transformer_divides_the_voltage_by_its_ratio()
    {
        var flow = new AcSolver(Tiny.Network(2, new Branch(1, 2, 0.01, 0.1, Tap: 1.05, ShiftDeg: 10))).Solve([Slack, new(0, 0)]);

        Assert.Equal(1 / 1.05, flow.VoltagePu[1], 1e-8);
        Assert.Equal(-10, double.RadiansToDegrees(flow.AngleRad[1]), 1e-6);
    }

    [Fact]
    public void A_purely_resistive_line_solves()
    {
        var flow = new AcSolver(Tiny.Network(2, new Branch(1, 2, 0.1, 0))).Solve([Slack, new(-90, 0)]);

        Assert.Equal(0.9, flow.VoltagePu[1], 1e-8);
        Assert.Equal(10, flow.LossesMw, 1e-5);
    }

    [Fact]
    public void Past_the_nose_the_status_names_the_bus_and_the_flows_are_DC()
    {
        var solver = new AcSolver(Tiny.Network(3, new(1, 2, 0, 0.01), new(2, 3, 0, 0.1)));

        var flow = solver.Solve([Slack, new(-10, 0), new(-600, 0)]);

        Assert.Equal((FlowStatus.NotConverged, 2), (flow.Status, flow.WorstBus));
        Assert.Equal(610, flow.FromMw[0], 1e-6);
        Assert.True(solver.Solve([Slack, new(-10, 0), new(-300, 0)], flow).Converged);
    }

    //  1 ── 2 ── 3     4 ── 5     6 ── 7
    [Fact]
    public void Each_island_shares_its_own_slack_and_one_with_no_source_is_dead()
    {
        var network = Tiny.Network(7, new(1, 2, 0.02, 0.1), new(2, 3, 0.02, 0.1), new(4, 5, 0.02, 0.1), new(6, 7, 0.02, 0.1, ShiftDeg: 5));
        BusCondition[] conditions = [Slack, new(-100, -20), Slack with { SlackWeight = 3 }, new(-30, -5), Slack, new(-10, 0), new(0, 0)];

        var flow = new AcSolver(network).Solve(conditions);

        AssertKirchhoff(network, conditions, flow);
        Assert.Equal(3 * flow.SlackMw[0], flow.SlackMw[2], 1e-9);
        Assert.Equal(130 + flow.LossesMw, flow.SlackMw.Sum(), 1e-5);
        Assert.Equal((0, 0, 0), (flow.VoltagePu[5], flow.VoltagePu[6], flow.FromMw[3]));
    }

    [Fact]
    public void A_warm_start_reaches_the_same_answer_sooner_and_lets_go_of_old_limits()
    {
        var solver = new AcSolver(Tiny.Network(3, new(1, 2, 0.02, 0.1), new(2, 3, 0.02, 0.1)));
        BusCondition[] Loaded(double mvar) => [Slack, new(-100, -mvar), new(50, 0, 1, -30, 30)];
        var limited = solver.Solve(Loaded(90));

        var (warm, cold) = (solver.Solve(Loaded(10), limited), solver.Solve(Loaded(10)));

        Assert.Equal((ReactiveLimit.Upper, ReactiveLimit.None), (limited.Limits[2], warm.Limits[2]));
        Assert.Equal(cold.VoltagePu[1], warm.VoltagePu[1], 1e-8);
        Assert.True(solver.Solve(Loaded(11), cold).Iterations < cold.Iterations);
    }

    [Fact]
    public void Screening_finds_the_overloads_that_opening_each_branch_gives()
    {
        static Branch Line(int from, int to, double emergencyMw) => new(from, to, 0.002, 0.02, 0, 80, emergencyMw);
        var network = Tiny.Network(4, Line(1, 2, 90), Line(1, 3, 200), Line(3, 2, 200), Line(2, 4, 200));
        BusCondition[] conditions = [Slack, new(-100, 0), new(0, 0), new(-10, 0)];
        var solver = new AcSolver(network);

        var found = Contingencies.Screen(solver.Dc, solver.Solve(conditions));

        Assert.Equal([1, 2, 3], found.Select(contingency => contingency.LostBranch).Order());
        Assert.True(found[^1] is { LostBranch: 3, Splits: true });
        foreach (var contingency in found.Where(contingency => !contingency.Splits))
        {
            var opened =
                network.WithBranches([.. network.Branches.Select((b, index) => b with { InService = index != contingency.LostBranch })]);
            var overload = Assert.Single(contingency.Overloads);
            Assert.Equal(new AcSolver(opened).Solve(conditions).Mva(0) / 90, overload.Loading, 0.005);
        }
    }

    private static Network Pglib(string name) => MatpowerFile.Read(ReferenceData.PathOf($"networks/pglib_opf_{name}.m"));

    private static Complex Voltage(FlowResult flow, int bus) => Complex.FromPolarCoordinates(flow.VoltagePu[bus], flow.AngleRad[bus]);

    // From the voltages alone, with a branch model that shares nothing with the solver's.
    private static void AssertKirchhoff(Network network, BusCondition[] conditions, FlowResult flow)
    {
        Assert.Equal(FlowStatus.Converged, flow.Status);
        Complex[] leaving =
            [.. network.Buses.Select((bus, at) => new Complex(bus.ShuntMw, -bus.ShuntMvar) * Math.Pow(flow.VoltagePu[at], 2))];
        foreach (var (index, branch) in network.Branches.Index().Where(pair => pair.Item.InService))
        {
            var (from, to) = (network.IndexOf(branch.FromBus), network.IndexOf(branch.ToBus));
            var near = Voltage(flow, from) / Complex.FromPolarCoordinates(branch.Tap, double.DegreesToRadians(branch.ShiftDeg));
            Complex Into(Complex here, Complex there) => network.BaseMva * here * Complex.Conjugate(
                ((here - there) / new Complex(branch.ResistancePu, branch.ReactancePu)) + (here * new Complex(0, branch.ChargingPu / 2)));
            leaving[from] += Into(near, Voltage(flow, to));
            leaving[to] += Into(Voltage(flow, to), near);
            Assert.InRange((Into(near, Voltage(flow, to)) - new Complex(flow.FromMw[index], flow.FromMvar[index])).Magnitude, 0, 1e-6);
            Assert.InRange((Into(Voltage(flow, to), near) - new Complex(flow.ToMw[index], flow.ToMvar[index])).Magnitude, 0, 1e-6);
        }

        foreach (var (bus, condition) in conditions.Index().Where(pair => flow.VoltagePu[pair.Index] > 0))
        {
            var injected = new Complex(condition.Mw + flow.SlackMw[bus], condition.Mvar + flow.ControlMvar[bus]);
            Assert.InRange((injected - leaving[bus]).Magnitude, 0, 1e-5);
        }
    }
}
