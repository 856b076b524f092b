using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Tdrc.PowerFlow;

public enum FlowStatus
{
    Converged,

    /// <summary>Newton's method found no solution.</summary>
    NotConverged,

    /// <summary>No island has a source, so the whole network is dead.</summary>
    NoSource,
}

/// <summary>The reactive limit that keeps a bus from holding its voltage.</summary>
public enum ReactiveLimit
{
    None,
    Lower,
    Upper,
}

/// <summary>A power flow, by bus and by branch in file order. Where AC does not converge, the figures are those of a DC flow.</summary>
public sealed record FlowResult
{
    public required FlowStatus Status { get; init; }

    [JsonIgnore]
    public bool Converged => Status == FlowStatus.Converged;

    public int Iterations { get; init; }

    /// <summary>Without convergence, the index of the bus that was furthest from balance when the solver came closest.</summary>
    public int? WorstBus { get; init; }

    public double WorstMismatchMva { get; init; }

    /// <summary>0 on a dead bus.</summary>
    public required ImmutableArray<double> VoltagePu { get; init; }

    public required ImmutableArray<double> AngleRad { get; init; }

    /// <summary>What each bus gives beyond its schedule, to balance its island.</summary>
    public required ImmutableArray<double> SlackMw { get; init; }

    /// <summary>What voltage control injects at each bus.</summary>
    public required ImmutableArray<double> ControlMvar { get; init; }

    public required ImmutableArray<ReactiveLimit> Limits { get; init; }

    /// <summary>Each bus's shunt loss and half the loss of each of its branches.</summary>
    public required ImmutableArray<double> BusLossesMw { get; init; }

    /// <summary>Into the branch at its from end.</summary>
    public required ImmutableArray<double> FromMw { get; init; }

    public required ImmutableArray<double> FromMvar { get; init; }

    /// <summary>Into the branch at its to end.</summary>
    public required ImmutableArray<double> ToMw { get; init; }

    public required ImmutableArray<double> ToMvar { get; init; }

    /// <summary>MVA at the heavier end as a share of the rating; 0 where there is no rating.</summary>
    public required ImmutableArray<double> Loading { get; init; }

    [JsonIgnore]
    public double LossesMw => BusLossesMw.Sum();

    /// <summary>At the heavier end.</summary>
    public double Mva(int branch) => HeavierEndMva(FromMw[branch], FromMvar[branch], ToMw[branch], ToMvar[branch]);

    internal static double HeavierEndMva(double fromMw, double fromMvar, double toMw, double toMvar) =>
        Math.Sqrt(Math.Max((fromMw * fromMw) + (fromMvar * fromMvar), (toMw * toMw) + (toMvar * toMvar)));
}
