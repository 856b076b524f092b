namespace Tdrc.Dispatch;

/// <summary>A first-stage decision and what follows from it. Units, farms, stores and branches are in the problem's order.</summary>
public sealed record Schedule
{
    public required IReadOnlyList<UnitSchedule> Units { get; init; }

    public required IReadOnlyList<FarmSchedule> Farms { get; init; }

    public IReadOnlyList<StoreSchedule> Stores { get; init; } = [];

    /// <summary>The units, then the stores.</summary>
    public IEnumerable<IPlantSchedule> Plants => [.. Units, .. Stores];

    public required Costs Costs { get; init; }

    /// <summary>DC flow from the from-bus, by branch, then period.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> FlowMw { get; init; }

    public required IReadOnlyList<BindingLine> BindingLines { get; init; }

    /// <summary>Under N-1 security, the branches that are left out because their loss would split the grid.</summary>
    public IReadOnlyList<int> UnsecuredBranches { get; init; } = [];

    public required IReadOnlyList<ScenarioOutcome> Scenarios { get; init; }

    /// <summary>Under the worst-case distribution.</summary>
    public required double ExpectedShedMwh { get; init; }

    /// <summary>Under the worst-case distribution.</summary>
    public required double ExpectedCurtailedMwh { get; init; }

    /// <summary>The limits that were broken at a price. Empty unless the problem is elastic or asks for N-1 security.</summary>
    public required IReadOnlyList<Violation> Violations { get; init; }
}

/// <summary>The schedule of anything that is dispatched and holds reserve. Each list is by period.</summary>
public interface IPlantSchedule
{
    string Id { get; }

    /// <summary>Negative where it draws power.</summary>
    IReadOnlyList<double> OutputMw { get; }

    IReadOnlyList<double> ReserveUpMw { get; }

    IReadOnlyList<double> ReserveDownMw { get; }
}

/// <summary>Each list is by period.</summary>
public sealed record UnitSchedule(
    string Id,
    IReadOnlyList<bool> On,
    IReadOnlyList<double> OutputMw,
    IReadOnlyList<double> ReserveUpMw,
    IReadOnlyList<double> ReserveDownMw) : IPlantSchedule;

public sealed record FarmSchedule(string Id, IReadOnlyList<double> ScheduledMw);

/// <param name="Recourse">The worst expected penalty of the second stage.</param>
/// <param name="Rules">What the <see cref="UnitRule"/>s add, and the <see cref="DispatchProblem.FinalValues"/> that are forgone.</param>
/// <param name="Violations">The price of the first stage's <see cref="Schedule.Violations"/>.</param>
public sealed record Costs(
    double Energy,
    double NoLoad,
    double Startup,
    double Shutdown,
    double ReserveUp,
    double ReserveDown,
    double Recourse,
    double Rules,
    double Violations)
{
    public double Total => Energy + NoLoad + Startup + Shutdown + ReserveUp + ReserveDown + Recourse + Rules + Violations;
}

/// <param name="Branch">An index into the network's branches.</param>
/// <param name="LostBranch">For an N-1 limit, the branch after whose loss it binds.</param>
public sealed record BindingLine(int Branch, int Period, double FlowMw, double RatingMw, int? LostBranch = null);

/// <param name="WorstProbability">Under <c>robust</c>, the share of periods in which this scenario is the worst.</param>
/// <param name="Responses">By period.</param>
public sealed record ScenarioOutcome(
    string Name,
    double Probability,
    double WorstProbability,
    double Cost,
    double ShedMwh,
    double CurtailedMwh,
    IReadOnlyList<Response> Responses);

/// <summary>The cheapest way to meet one scenario in one period.</summary>
/// <param name="OutputMw">By unit.</param>
/// <param name="UsedMw">By farm.</param>
/// <param name="ShedMw">By bus.</param>
/// <param name="SurplusMw">By bus; only an elastic problem has any.</param>
public sealed record Response(
    IReadOnlyList<double> OutputMw,
    IReadOnlyList<double> UsedMw,
    IReadOnlyList<double> ShedMw,
    IReadOnlyList<double> SurplusMw)
{
    /// <summary>By store; negative where it charges.</summary>
    public IReadOnlyList<double> StoreMw { get; init; } = [];
}
