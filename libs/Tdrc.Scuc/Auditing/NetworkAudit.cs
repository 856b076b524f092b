using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;
using Tdrc.Cases;

namespace Tdrc.Scuc;

/// <summary>
/// Solves the flows anew from bus angles, in the intact grid and after each contingency, and checks the balance at every bus.
/// </summary>
internal sealed class NetworkAudit(ScucInstance instance, ScucSchedule schedule, Findings findings)
{
    private readonly bool[] _isGrounded = new bool[instance.Buses.Count];

    public void Check()
    {
        double[][] netMw = [.. Enumerable.Range(0, instance.PeriodCount).Select(NetMw)];
        if (instance.Lines.Count == 0)
        {
            foreach (var (t, mw) in netMw.Index())
            {
                findings.Within(mw.Sum(), 0, 0, "the system", t, "imbalance");
            }

            return;
        }

        var factors = Factorise();
        var flowMw = Array.ConvertAll(netMw, mw => FlowsMw(factors, mw));
        double[][] excessMw =
            [.. flowMw.Select((flows, t) => instance.Lines.Select((line, at) => Math.Abs(flows[at]) - line.NormalLimitMw[t]).ToArray())];
        foreach (var lost in instance.Contingencies)
        {
            CheckLoss(lost, factors, flowMw, excessMw);
        }

        foreach (var (t, leftMw) in netMw.Index())
        {
            foreach (var (at, line) in instance.Lines.Index())
            {
                var overflowMw = Math.Max(0, excessMw[t][at]);
                findings.Within(schedule.FlowMw[at][t], flowMw[t][at], flowMw[t][at], line.Name, t, "flow");
                findings.Within(schedule.OverflowMw[at][t], overflowMw, overflowMw, line.Name, t, "overflow");
                leftMw[line.From] -= flowMw[t][at];
                leftMw[line.To] += flowMw[t][at];
            }

            foreach (var (bus, mw) in instance.Buses.Zip(leftMw))
            {
                findings.Within(mw, 0, 0, bus.Name, t, "imbalance");
            }
        }
    }

    /// <summary>A line is as good as open if a transfer between its ends is just what it then carries.</summary>
    private void CheckLoss(int lost, SparseLU factors, double[][] flowMw, double[][] excessMw)
    {
        var transferMw = new double[instance.Buses.Count];
        transferMw[instance.Lines[lost].From] = 1;
        transferMw[instance.Lines[lost].To] = -1;
        var shares = FlowsMw(factors, transferMw);
        var splits = Math.Abs(1 - shares[lost]) < 1e-6;
        if (schedule.UnsecuredLines.Contains(lost))
        {
            findings.Require(splits, instance.Lines[lost].Name, 0, "its loss is left out, but does not split the grid");
            return;
        }

        foreach (var (at, line) in instance.Lines.Index().Where(line => line.Index != lost))
        {
            for (var t = 0; t < flowMw.Length; t++)
            {
                var afterMw = flowMw[t][at] + (shares[at] * flowMw[t][lost] / (1 - shares[lost]));
                excessMw[t][at] = Math.Max(excessMw[t][at], Math.Abs(afterMw) - line.EmergencyLimitMw[t]);
            }
        }
    }

    private double[] NetMw(int t)
    {
        double[] netMw = [.. instance.Buses.Zip(schedule.ShedMw, (bus, shedMw) => shedMw[t] - bus.LoadMw[t])];
        IEnumerable<(int Bus, double Mw)> injections =
        [
            .. instance.ThermalUnits.Zip(schedule.ThermalUnits, (unit, run) => (unit.Bus, run.OutputMw[t])),
            .. instance.ProfiledUnits.Zip(schedule.ProfiledMw, (unit, mw) => (unit.Bus, mw[t])),
            .. instance.Stores.Zip(schedule.Stores, (store, run) => (store.Bus, run.DischargeMw[t] - run.ChargeMw[t])),
            .. instance.PriceSensitiveLoads.Zip(schedule.ServedMw, (load, mw) => (load.Bus, -mw[t])),
        ];
        foreach (var (bus, mw) in injections)
        {
            netMw[bus] += mw;
        }

        return netMw;
    }

    private double[] FlowsMw(SparseLU factors, double[] netMw)
    {
        var angles = new double[netMw.Length];
        double[] rightMw = [.. netMw.Select((mw, bus) => _isGrounded[bus] ? 0 : mw)];
        factors.Solve(rightMw, angles);
        return [.. instance.Lines.Select(line => line.Susceptance * (angles[line.From] - angles[line.To]))];
    }

    /// <summary>The susceptance matrix, with the first bus of each island held at an angle of 0.</summary>
    private SparseLU Factorise()
    {
        var ends = instance.Lines.SelectMany(
            line => new[] { (Near: line.From, Far: line.To, line.Susceptance), (Near: line.To, Far: line.From, line.Susceptance) })
            .ToLookup(end => end.Near);
        var entries = new CoordinateStorage<double>(_isGrounded.Length, _isGrounded.Length, 4 * instance.Lines.Count);
        var reached = new HashSet<int>();
        foreach (var first in Enumerable.Range(0, _isGrounded.Length).Where(reached.Add))
        {
            _isGrounded[first] = true;
            entries.At(first, first, 1);
            var open = new Stack<int>([first]);
            while (open.TryPop(out var bus))
            {
                foreach (var (_, far, susceptance) in ends[bus])
                {
                    if (bus != first)
                    {
                        entries.At(bus, bus, susceptance);
                        entries.At(bus, far, -susceptance);
                    }

                    if (reached.Add(far))
                    {
                        open.Push(far);
                    }
                }
            }
        }

        return SparseLU.Create(SparseMatrix.OfIndexed(entries), ColumnOrdering.MinimumDegreeAtPlusA, 0.001);
    }
}
