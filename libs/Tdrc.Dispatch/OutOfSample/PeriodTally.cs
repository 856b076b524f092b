namespace Tdrc.Dispatch;

/// <summary>Counts what the samples lead to in one period, against that period's band.</summary>
internal sealed class PeriodTally(double lowMw, double highMw, double beta)
{
    private int _samples;
    private int _shed;
    private int _shedInsideBand;
    private int _belowBeta;
    private int _belowBetaInsideBand;
    private int _curtailed;
    private int _belowBand;
    private int _aboveBand;
    private int _infeasible;
    private double _shedMw;
    private double _curtailedMw;

    public PeriodRisk Risk => new()
    {
        ShedChance = PerSample(_shed),
        ShedInsideBandChance = PerSample(_shedInsideBand),
        BelowBetaChance = PerSample(_belowBeta),
        BelowBetaInsideBandChance = PerSample(_belowBetaInsideBand),
        CurtailChance = PerSample(_curtailed),
        BelowBandChance = PerSample(_belowBand),
        AboveBandChance = PerSample(_aboveBand),
        InfeasibleChance = PerSample(_infeasible),
        ExpectedShedMw = PerSample(_shedMw),
        ExpectedCurtailedMw = PerSample(_curtailedMw),
    };

    public void Add(SampleOutcome outcome)
    {
        var sheds = outcome.ShedMw > OutOfSample.TrifleMw;
        var isBelowBeta = outcome.CurtailedMw > ((1 - beta) * outcome.WindMw) + OutOfSample.TrifleMw;
        var isBelowBand = outcome.NetWindMw < lowMw - OutOfSample.TrifleMw;
        var isAboveBand = outcome.NetWindMw > highMw + OutOfSample.TrifleMw;
        _samples++;
        _shed += sheds ? 1 : 0;
        _shedInsideBand += sheds && !isBelowBand ? 1 : 0;
        _belowBeta += isBelowBeta ? 1 : 0;
        _belowBetaInsideBand += isBelowBeta && !isAboveBand ? 1 : 0;
        _curtailed += outcome.CurtailedMw > OutOfSample.TrifleMw ? 1 : 0;
        _belowBand += isBelowBand ? 1 : 0;
        _aboveBand += isAboveBand ? 1 : 0;
        _infeasible += outcome.BreaksLimits ? 1 : 0;
        _shedMw += outcome.ShedMw;
        _curtailedMw += outcome.CurtailedMw;
    }

    private double PerSample(double sum) => sum / _samples;
}
