namespace Tdrc.PowerFlow;

/// <param name="Branch">The one that is nearest to its limit; null where none has one.</param>
/// <param name="Loading">Of that branch, as a share of its limit.</param>
internal readonly record struct Screening(bool ComesClose, int? Branch, double Loading);

/// <summary>
/// Tells from the DC model which losses are worth an AC flow. What was lost goes round by shift factors, MW and Mvar alike, and the
/// impedance of that detour bounds how far a voltage can move.
/// </summary>
internal sealed class DcScreen
{
    /// <summary>AC may add this share of the change that DC foresees.</summary>
    private const double ChangeMargin = 0.5;

    /// <summary>Even where DC foresees none, it may add this share of what is lost, up to this share of the branch's limit.</summary>
    private const double LostMargin = 0.1;

    private const double LimitMargin = 0.03;

    private readonly GridStudy _study;
    private readonly double[] _unitMvar;

    /// <summary>Of the live bus that is nearest to a limit.</summary>
    private readonly double _voltageRoomPu;

    /// <param name="unitMvar">By unit, in the study's flow.</param>
    public DcScreen(GridStudy study, double[] unitMvar)
    {
        _study = study;
        _unitMvar = unitMvar;
        _voltageRoomPu = study.Grid.Network.Buses.Select(study.Limits.VoltageOf)
            .Zip(study.Flow.VoltagePu, (limit, pu) => pu > 0 ? Math.Min(pu - limit.LowPu, limit.HighPu - pu) : double.PositiveInfinity)
            .Min() + (Stress.LeastSeverity / Stress.SeverityPerPu);
    }

    private FlowResult Flow => _study.Flow;

    /// <summary>A loss that splits the grid always comes close, as each part has a balance of its own to find.</summary>
    public Screening OfBranch(int branch)
    {
        if (_study.Dc.Islands.Splits(branch))
        {
            return new Screening(ComesClose: true, null, 0);
        }

        var lostMvar = Math.Max(Math.Abs(Flow.FromMvar[branch]), Math.Abs(Flow.ToMvar[branch]));
        return Judge(_study.Dc.OutageFactors(branch), (Flow.FromMw[branch] - Flow.ToMw[branch]) / 2, lostMvar, branch);
    }

    /// <summary>So does the loss of a unit that gives no MW to speak of, or more than the others can easily make up.</summary>
    public Screening OfUnit(int unit)
    {
        const double LeastMw = 1;
        const double LeastSpareShare = 0.05;
        var (point, units) = (_study.Point, _study.Grid.Units);
        var lostMw = point.UnitMw[unit];
        var outputMw = _study.OutputsAfter(new Dictionary<int, double> { [unit] = 0 });
        var island = _study.Dc.Islands.IslandOf(_study.BusOf(unit));
        int[] others = [.. Enumerable.Range(0, units.Count)
            .Where(other => other != unit && point.UnitOn[other] && _study.Dc.Islands.IslandOf(_study.BusOf(other)) == island)];
        if (lostMw < LeastMw || others.Sum(other => outputMw[other]) >= (1 - LeastSpareShare) * others.Sum(other => units[other].MaxMw))
        {
            return new Screening(ComesClose: true, null, 0);
        }

        var sharesByBus = new double[Flow.VoltagePu.Length];
        foreach (var other in others.Append(unit))
        {
            sharesByBus[_study.BusOf(other)] += (outputMw[other] - point.UnitMw[other]) / lostMw;
        }

        double[] factors = [.. _study.Dc.FlowsMw(sharesByBus).Zip(_study.Dc.OffsetsMw, (mw, offsetMw) => mw - offsetMw)];
        return Judge(factors, lostMw, Math.Abs(_unitMvar[unit]), lostBranch: null);
    }

    /// <param name="factors">By branch, the share of what is lost that it takes on.</param>
    private Screening Judge(double[] factors, double lostMw, double lostMvar, int? lostBranch)
    {
        var network = _study.Grid.Network;
        var screening = default(Screening);
        var (resistancePu, reactancePu) = (0.0, 0.0);
        var strayMva = LostMargin * double.Hypot(lostMw, lostMvar);
        for (var index = 0; index < factors.Length; index++)
        {
            if (index == lostBranch)
            {
                continue;
            }

            var (branch, factor) = (network.Branches[index], factors[index]);
            resistancePu += factor * factor * Math.Abs(branch.ResistancePu);
            reactancePu += factor * factor * Math.Abs(branch.ReactancePu);

            var addedMw = factor * lostMw;
            var limitMva = _study.Limits.MvaOf(branch);
            var mva = FlowResult.HeavierEndMva(
                Flow.FromMw[index] + addedMw, Flow.FromMvar[index], Flow.ToMw[index] - addedMw, Flow.ToMvar[index]);
            var doubtMva = (ChangeMargin * Math.Abs(addedMw)) + Math.Abs(factor * lostMvar) + Math.Min(strayMva, LimitMargin * limitMva);
            var atWorst = new Stress(LimitKind.Overload, index, mva + doubtMva, limitMva, Flow.Mva(index));
            var comesClose = screening.ComesClose || atWorst is { IsViolation: true, IsCaused: true };
            screening = mva / limitMva > screening.Loading
                ? new Screening(comesClose, index, mva / limitMva)
                : screening with { ComesClose = comesClose };
        }

        var (lostActivePu, lostReactivePu) = (Math.Abs(lostMw) / network.BaseMva, lostMvar / network.BaseMva);
        var angleRad = reactancePu * lostActivePu;
        var dropPu = (resistancePu * lostActivePu) + (reactancePu * lostReactivePu) + (angleRad * angleRad / 2);
        return screening with { ComesClose = screening.ComesClose || (1 + ChangeMargin) * dropPu > _voltageRoomPu };
    }
}
