using System.Numerics;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Physics.Tests;

public sealed class LinearisationTests
{
    private const double Size = 1e-3;

    //  1 ── 2 ── 3, and a phase-shifting transformer from 1 to 3. Buses 1 and 2 hold their voltages, and bus 1 is the slack.
    private static readonly Network Network = Tiny.Network(
        3, new Branch(1, 2, 0.02, 0.1, 0.04), new Branch(2, 3, 0.03, 0.08, 0.02), new Branch(1, 3, 0.01, 0.15, Tap: 0.97, ShiftDeg: 3));

    private static readonly BusCondition[] Conditions = [new(0, 0, 1.03, SlackWeight: 1), new(40, -5, 1.01), new(-130, -45)];

    [Theory]
    [InlineData(0, 1, 0, 0.01)]
    [InlineData(1, 1, 0, 0)]
    [InlineData(1, 0, 1, 0)]
    [InlineData(1, 0, 0, 0.01)]
    [InlineData(2, 1, 0.4, 0)]
    public void Factors_and_predictions_both_match_a_small_change_in_the_ac_flow(int bus, double mw, double mvar, double voltagePu)
    {
        var solver = new AcSolver(Network);
        BusCondition[] changed = [.. Conditions];
        var was = changed[bus];
        changed[bus] =
            was with { Mw = was.Mw + (Size * mw), Mvar = was.Mvar + (Size * mvar), VoltageSetPu = was.VoltageSetPu + (Size * voltagePu) };
        var (before, after) = (solver.Solve(Conditions), solver.Solve(changed));

        var around = solver.Linearise(Conditions, before);
        var (change, changes) = (new BusChange(mw, mvar, voltagePu), around.Mismatches());
        changes[bus] = new BusChange(changes[bus].Mw + mw, changes[bus].Mvar + mvar, voltagePu);
        var prediction = around.Predict(changes);

        AssertAgree(flow => 100 * flow.VoltagePu[2], 100 * around.VoltageFactors(2)[bus].Times(change), 100 * prediction.VoltagePu(2));
        AssertAgree(flow => flow.ControlMvar[1], around.ControlMvarFactors(1)[bus].Times(change), prediction.ControlMvar(1));
        AssertAgree(flow => flow.SlackMw[0], around.ShortfallFactors(0)[bus].Times(change), prediction.ShortfallMw(0));
        AssertAgree(flow => flow.FromMw[2], around.FlowFactors(2, true, Complex.One)[bus].Times(change), prediction.FlowMva(2, true).Real);
        AssertAgree(
            flow => flow.ToMvar[1], around.FlowFactors(1, false, Complex.ImaginaryOne)[bus].Times(change),
            prediction.FlowMva(1, false).Imaginary);
        AssertAgree(
            flow => 100 * (flow.AngleRad[1] - flow.AngleRad[2]), 100 * around.AngleFactors(1)[bus].Times(change),
            100 * prediction.AngleRad(1));

        void AssertAgree(Func<FlowResult, double> quantity, double byFactors, double predicted)
        {
            var slope = (quantity(after) - quantity(before)) / Size;
            Assert.Equal(slope, byFactors, tolerance: 2e-3);
            Assert.Equal(quantity(before) + slope, predicted, tolerance: 2e-3);
        }
    }
}
