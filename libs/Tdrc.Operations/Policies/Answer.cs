using Tdrc.Cases;

namespace Tdrc.Operations;

/// <summary>A policy's decision. Its settings and outlook hold until the next answer, for plans too.</summary>
public sealed record Answer
{
    /// <summary>The EMS's own proposal, unchanged.</summary>
    public static Answer Proposal { get; } = new();

    /// <summary>Null takes the EMS's proposal under <see cref="Settings"/> and <see cref="Outlook"/>. Empty orders nothing.</summary>
    public IReadOnlyList<Order>? Orders { get; init; }

    public PolicySettings? Settings { get; init; }

    /// <summary>
    /// In periods of any length; the EMS's own outlook fills what it does not cover. With no band or no scenarios, the EMS's are moved to
    /// lie around this forecast.
    /// </summary>
    public Outlook? Outlook { get; init; }
}

/// <summary>
/// What a policy may change of the <see cref="StudySettings"/> and the <see cref="OperatingSettings"/>. Null keeps the value in force.
/// </summary>
public sealed record PolicySettings
{
    public double? GammaLsl { get; init; }

    public double? GammaWpcl { get; init; }

    public double? Beta { get; init; }

    public double? Alpha { get; init; }

    public BandKind? Band { get; init; }

    public AmbiguityKind? Ambiguity { get; init; }

    public ScenarioKind? Scenarios { get; init; }

    public int? Clusters { get; init; }

    public double? FixedReserveMw { get; init; }

    public double? LoadReserve { get; init; }

    public bool? TripReserve { get; init; }

    public double? LineMargin { get; init; }
}
