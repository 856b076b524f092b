namespace Tdrc.Simulation;

/// <summary>Adds each second to the totals.</summary>
internal static class Ledger
{
    private const double Hours = 1.0 / 3600;

    // Set points travel as 32-bit floats, so a bus that is held at its very limit may lie this far beyond it.
    private const double RoundingPu = 1e-6;

    /// <param name="frequency">Of the main island during that second.</param>
    public static void Record(World world, FrequencyRange frequency)
    {
        var (state, settings) = (world.State, world.Grid.Settings);
        var (unitsMw, costPerHour) = (0.0, 0.0);
        foreach (var machine in world.Machines)
        {
            unitsMw += machine.OutputMw;
            costPerHour += machine.IsRunning ? machine.Unit.RunningCostPerHour(machine.OutputMw) : 0;
        }

        var (shedMw, windMw) = (Sum(world.ShedMw), Sum(world.FarmMw));
        var curtailedMw = Sum(world.AvailableMw) - windMw;
        var voltageExcessPu = VoltageExcessPu(world);
        var totals = state.Totals;
        state.RecentFrequency = state.RecentFrequency.Including(frequency);
        state.Totals = totals with
        {
            OperatingCost = totals.OperatingCost + (Hours * costPerHour),
            PenaltyCost = totals.PenaltyCost + (Hours * ((shedMw * settings.ShedCostPerMwh) + (curtailedMw * settings.CurtailCostPerMwh))),
            ServedMwh = totals.ServedMwh + (Hours * Sum(world.LoadMw)),
            ShedMwh = totals.ShedMwh + (Hours * shedMw),
            GeneratedMwh = totals.GeneratedMwh + (Hours * unitsMw),
            WindMwh = totals.WindMwh + (Hours * windMw),
            CurtailedMwh = totals.CurtailedMwh + (Hours * curtailedMw),
            LossesMwh = totals.LossesMwh + (Hours * Sum(world.Flow.BusLossesMw.AsSpan())),
            Frequency = totals.Frequency.Including(frequency),
            SecondsWithoutAcSolution = totals.SecondsWithoutAcSolution + (world.Flow.WorstBus is null ? 0 : 1),
            SecondsOutsideVoltageLimits = totals.SecondsOutsideVoltageLimits + (voltageExcessPu > RoundingPu ? 1 : 0),
            WorstVoltageExcessPu = Math.Max(totals.WorstVoltageExcessPu, voltageExcessPu),
        };

        var loadings = world.Flow.Loading;
        for (var index = 0; index < loadings.Length; index++)
        {
            var (loading, record) = (loadings[index], state.Branches[index].Overload);
            if (loading > 1 || loading > record.PeakLoading || record.PresentSeconds > 0)
            {
                var spell = loading > 1 ? record.PresentSeconds + 1 : 0;
                state.Branches[index].Overload = new OverloadRecord(
                    record.TotalSeconds + Math.Sign(spell),
                    Math.Max(record.LongestSeconds, spell),
                    spell,
                    Math.Max(record.PeakLoading, loading));
            }
        }
    }

    private static double VoltageExcessPu(World world)
    {
        var (buses, voltagesPu) = (world.Grid.Network.Buses, world.Flow.VoltagePu);
        var worstPu = 0.0;
        for (var index = 0; world.Flow.Converged && index < voltagesPu.Length; index++)
        {
            var bus = buses[index];
            if (voltagesPu[index] > 0 && bus.MaxVoltagePu > bus.MinVoltagePu)
            {
                worstPu = Math.Max(worstPu, Math.Max(voltagesPu[index] - bus.MaxVoltagePu, bus.MinVoltagePu - voltagesPu[index]));
            }
        }

        return worstPu;
    }

    private static double Sum(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }
}
