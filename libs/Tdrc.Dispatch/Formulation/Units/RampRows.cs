using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>Ramps between two periods. A ramp that spans the unit's range needs no row.</summary>
internal static class RampRows
{
    public static void Add(LinearModel model, UnitColumns unit)
    {
        var limits = unit.Limits;
        int Reserve(int t) => limits.ReserveWithinRamps ? unit.Up[t] : LinearModel.Absent;
        if (limits.Unit is { InitiallyOn: true, InitialMw: { } initialMw })
        {
            // A unit that stays on starts from its known output.
            var highestMw = Math.Min(limits.MaxMw[0], initialMw + limits.RampUpMw[0]);
            model.AddAtMost(0, (unit.Output[0], 1), (Reserve(0), 1), (unit.On[0], -highestMw));
            model.AddAtLeast(0, (unit.Output[0], 1), (unit.On[0], -Math.Max(limits.MinMw[0], initialMw - limits.RampDownMw[0])));
        }

        for (var t = 1; t < unit.Periods; t++)
        {
            var (upMw, downMw) = (limits.RampUpMw[t], limits.RampDownMw[t]);
            if (upMw < limits.MaxMw[t] - limits.MinMw[t - 1])
            {
                // Output rises by one ramp at most, or by the start-up limit; at a stop it falls by the minimum at least.
                var startMw = Math.Min(limits.StartMw[t], limits.MaxMw[t]);
                model.AddAtMost(
                    0,
                    (unit.Output[t], 1), (Reserve(t), 1), (unit.Output[t - 1], -1),
                    (unit.On[t], -upMw), (unit.Start[t], upMw - startMw), (unit.Stop[t], limits.MinMw[t - 1]));
            }

            if (downMw < limits.MaxMw[t - 1] - limits.MinMw[t])
            {
                // The same, backwards in time.
                var stopMw = Math.Min(limits.StopMw[t], limits.MaxMw[t - 1]);
                model.AddAtMost(
                    0,
                    (unit.Output[t - 1], 1), (unit.Output[t], -1),
                    (unit.On[t - 1], -downMw), (unit.Stop[t], downMw - stopMw), (unit.Start[t], limits.MinMw[t]));
            }
        }
    }
}
