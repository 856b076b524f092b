using Tdrc.Solvers;

namespace Tdrc.Dispatch;

/// <summary>What one period's scheduled flows may add to their ratings: overloads that are paid for, less the deratings.</summary>
internal sealed class LineAllowances(LinearModel model, Instance instance, UnitColumns[] units, int t)
{
    private readonly Dictionary<(int Branch, bool AfterLoss), int> _columns = [];

    /// <summary>A column, or <see cref="LinearModel.Absent"/>. After a loss, a branch pays for its worst overload alone.</summary>
    public int Of(LineLimit limit)
    {
        var key = (limit.Branch, AfterLoss: limit.Lost is not null);
        if (!_columns.TryGetValue(key, out var column))
        {
            column = _columns[key] = key.AfterLoss ? Priced(instance.OutageOverloadPerMwh) : Derated(limit.Branch, Overload(limit.Branch));
        }

        return column;
    }

    /// <summary>By branch, what the commitment in these values takes off its rating.</summary>
    public double[] DeratedMw(double[] values)
    {
        var mw = new double[instance.Problem.Network.Branches.Count];
        foreach (var derating in instance.Problem.Deratings)
        {
            mw[derating.Branch] += (values[units[derating.Unit].On[t]] > 0.5) == derating.WhenOn ? derating.Mw : 0;
        }

        return mw;
    }

    private int Overload(int branch)
    {
        var overload = Priced(instance.Elastic?.OverloadPerMwh);
        if (instance is { Elastic: { } elastic, Problem.MarginMw: { } marginMw })
        {
            model.AddAtMost(marginMw[branch], (overload, 1), (Priced(elastic.BeyondMarginPerMwh), -1));
        }

        return overload;
    }

    private int Derated(int branch, int overload)
    {
        var deratings = instance.Problem.Deratings.Where(derating => derating.Branch == branch).ToList();
        if (deratings.Count == 0)
        {
            return overload;
        }

        var allowance = model.AddColumn(double.NegativeInfinity, double.PositiveInfinity);
        var byState = deratings.Select(derating => new Term(units[derating.Unit].On[t], derating.WhenOn ? derating.Mw : -derating.Mw));
        model.AddEqual(-deratings.Sum(derating => derating.WhenOn ? 0 : derating.Mw), [(allowance, 1), (overload, -1), .. byState]);
        return allowance;
    }

    private int Priced(double? perMwh) =>
        perMwh is { } price ? model.AddColumn(0, double.PositiveInfinity, price * instance.Hours) : LinearModel.Absent;
}
