using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>What the EMS solves under: its own settings and the operators' risk levels, as a policy's answer has changed them.</summary>
internal sealed record Terms(OperatingSettings Settings, StudySettings Study)
{
    /// <summary>As they were before any policy changed them.</summary>
    public StudySettings OperatorStudy { get; init; } = Study;

    /// <summary>The policy's own; null for none.</summary>
    public Outlook? Outlook { get; init; }

    public Terms ChangedBy(Answer answer) => answer.Settings is not { } changed ? this with { Outlook = answer.Outlook } : this with
    {
        Outlook = answer.Outlook,
        Study = Study with
        {
            GammaLsl = changed.GammaLsl ?? Study.GammaLsl,
            GammaWpcl = changed.GammaWpcl ?? Study.GammaWpcl,
            Beta = changed.Beta ?? Study.Beta,
            Alpha = changed.Alpha ?? Study.Alpha,
            Band = changed.Band ?? Study.Band,
            Ambiguity = changed.Ambiguity ?? Study.Ambiguity,
            Scenarios = changed.Scenarios ?? Study.Scenarios,
            Clusters = changed.Clusters ?? Study.Clusters,
        },
        Settings = Settings with
        {
            FixedReserveMw = changed.FixedReserveMw ?? Settings.FixedReserveMw,
            LoadReserve = changed.LoadReserve ?? Settings.LoadReserve,
            TripReserve = changed.TripReserve ?? Settings.TripReserve,
            LineMargin = changed.LineMargin ?? Settings.LineMargin,
        },
    };
}
