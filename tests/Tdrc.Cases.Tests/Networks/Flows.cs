using Tdrc.PowerFlow;

namespace Tdrc.Cases.Tests;

internal static class Flows
{
    public static FlowResult Solve(Network network)
    {
        var flow = new AcSolver(network).Solve(NetworkConditions.Of(network));
        Assert.True(flow.Converged);
        return flow;
    }

    /// <summary>To 1e-3 pu and 0.05 degrees.</summary>
    public static void AssertVoltages(Dictionary<int, (double Pu, double Deg)> stored, Network network)
    {
        var flow = Solve(network);
        Assert.NotEmpty(stored);
        Assert.All(stored, bus =>
        {
            Assert.Equal(bus.Value.Pu, flow.VoltagePu[network.IndexOf(bus.Key)], 1e-3);
            Assert.Equal(0, Math.IEEERemainder(double.RadiansToDegrees(flow.AngleRad[network.IndexOf(bus.Key)]) - bus.Value.Deg, 360),
                0.05);
        });
    }

    public static void AssertNear(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) < 1e-8);
}
