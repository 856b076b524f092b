using Tdrc.Cases;
using Tdrc.Wind;

namespace Tdrc.Cli;

/// <summary>A backtest's JSON document. The band's figures at the top are for the band and risk levels of the case's settings.</summary>
internal sealed record BacktestSummary(
    string Case,
    bool Synthetic,
    string From,
    string Until,
    double? LeadMinutes,
    int Issues,
    int Periods,
    double Rmse,
    double PersistenceRmse,
    double? ProviderRmse,
    string Band,
    double GammaLsl,
    double GammaWpcl,
    double BelowRate,
    double AboveRate,
    double MeanWidthMw,
    double IntervalScore,
    IReadOnlyList<BacktestSummary.BandRow> Bands,
    IReadOnlyList<BacktestSummary.LeadRow> Leads,
    IReadOnlyList<string> Notes)
{
    public static BacktestSummary Of(GridCase grid, Backtest backtest, BacktestResult result) => new(
        grid.Name,
        grid.IsSynthetic,
        TimeText.Format(backtest.From),
        TimeText.Format(backtest.Until),
        backtest.Lead?.TotalMinutes,
        result.Issues,
        result.Band.Outcomes.Count,
        result.Errors.Rmse,
        result.Errors.PersistenceRmse,
        result.Errors.ProviderRmse,
        result.Band.Band,
        result.Band.Below.Promised,
        result.Band.Above.Promised,
        result.Band.Below.Observed,
        result.Band.Above.Observed,
        result.Band.MeanWidthMw,
        result.Band.IntervalScore,
        [.. result.Comparison.Select(BandRow.Of)],
        [.. result.ByLead.Select(one =>
            new LeadRow(one.Lead.TotalMinutes, one.Errors.Rmse, one.Errors.PersistenceRmse, one.Errors.ProviderRmse))],
        result.Notes);

    internal sealed record BandRow(
        string Band,
        double GammaLsl,
        double GammaWpcl,
        double BelowRate,
        double AboveRate,
        IReadOnlyList<double> BelowRateInterval,
        IReadOnlyList<double> AboveRateInterval,
        bool Holds,
        double MeanWidthMw,
        double IntervalScore)
    {
        public static BandRow Of(BandScore score) => new(
            score.Band,
            score.Below.Promised,
            score.Above.Promised,
            score.Below.Observed,
            score.Above.Observed,
            [score.Below.IntervalLow, score.Below.IntervalHigh],
            [score.Above.IntervalLow, score.Above.IntervalHigh],
            score.Below.Holds && score.Above.Holds,
            score.MeanWidthMw,
            score.IntervalScore);
    }

    internal sealed record LeadRow(double LeadMinutes, double Rmse, double PersistenceRmse, double? ProviderRmse);
}
