namespace Tdrc.Cases;

/// <summary>The set of distributions over which the dispatch takes the worst expected penalty.</summary>
public enum AmbiguityKind
{
    L1Linf,
    L1,
    Linf,
    Stochastic,
    Kl,
    Wasserstein,
    Robust,
}

/// <summary>How the edges of the wind band are found.</summary>
public enum BandKind
{
    Calibrated,
    Gaussian,
    Independent,
}

/// <summary>What a forecast's samples are reduced to.</summary>
public enum ScenarioKind
{
    /// <summary>The samples that lie nearest to all others.</summary>
    Typical,

    /// <summary>Mostly the lowest and the highest wind of each period, in several patterns over the farms.</summary>
    Tails,
}

/// <summary>The outages that a schedule must survive.</summary>
public enum SecurityKind
{
    None,

    /// <summary>The loss of any one branch, at emergency ratings.</summary>
    NMinus1,
}

/// <summary>The content of <c>study.json</c>. Each default is what a key left out means.</summary>
public sealed record StudySettings
{
    /// <summary>The accepted probability that total wind falls below the band, so that load may be shed.</summary>
    public double GammaLsl { get; init; } = 0.025;

    /// <summary>The accepted probability that total wind exceeds the band, so that it may be curtailed.</summary>
    public double GammaWpcl { get; init; } = 0.05;

    /// <summary>The share of the band's high edge that the units must be able to make room for.</summary>
    public double Beta { get; init; } = 0.85;

    /// <summary>The confidence that the ambiguity set holds the true distribution.</summary>
    public double Alpha { get; init; } = 0.95;

    public int Samples { get; init; } = 1000;

    public int Clusters { get; init; } = 5;

    public ScenarioKind Scenarios { get; init; }

    /// <summary>The factor on line ratings in the second stage.</summary>
    public double Mu { get; init; } = 1;

    public double ShedCostPerMwh { get; init; } = 1000;

    public double CurtailCostPerMwh { get; init; } = 50;

    public AmbiguityKind Ambiguity { get; init; } = AmbiguityKind.L1Linf;

    public BandKind Band { get; init; } = BandKind.Calibrated;

    /// <summary>The standard deviation of the load forecast's error, as a share of the load. It joins the band and scenarios.</summary>
    public double LoadErrorShare { get; init; }

    public int Seed { get; init; } = 1;

    public double? Theta1 { get; init; }

    public double? ThetaInf { get; init; }

    public double? KlRadius { get; init; }

    public double? WassersteinRadius { get; init; }

    public double ReserveUpMinMw { get; init; }

    public double ReserveUpMaxMw { get; init; } = double.PositiveInfinity;

    public double ReserveDownMinMw { get; init; }

    public double ReserveDownMaxMw { get; init; } = double.PositiveInfinity;

    /// <summary>How long a store must be able to keep up its reserve.</summary>
    public double StorageReserveHours { get; init; } = 1;

    /// <summary>The length of a plan's periods where the outlook is forecast, not given: 60, 30 or 15.</summary>
    public int PeriodMinutes { get; init; } = 60;

    /// <summary>The length of a plan where the outlook is forecast, not given: up to 48.</summary>
    public int HorizonHours { get; init; } = 24;

    public SecurityKind Security { get; init; }

    /// <summary>The price of each MW over an emergency rating, where no secure schedule exists.</summary>
    public double OverloadCostPerMwh { get; init; } = 5000;

    /// <summary>How the case's files are read. Its time zone also applies to the command line.</summary>
    public FileConventions Files { get; init; } = new();

    /// <summary>Carries <see cref="GridCase.IsSynthetic"/> through the file.</summary>
    internal bool Synthetic { get; init; }
}
