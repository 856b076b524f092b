using Tdrc.Cases;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Scada.Alarms;

/// <summary>The normal range of one point. The case gives the built-in limits, and the setting <c>Scada:Limits</c> adds more.</summary>
internal sealed record Limit
{
    public string Tag { get; init; } = "";

    /// <summary>Tells apart the limits of one point.</summary>
    public string Name { get; init; } = "limit";

    public string Message { get; init; } = "";

    public Priority Priority { get; init; } = Priority.Medium;

    public double Low { get; init; } = double.NegativeInfinity;

    public double High { get; init; } = double.PositiveInfinity;

    /// <summary>How far back inside the range the value must come for the alarm to return to normal.</summary>
    public double DeadBand { get; init; }

    /// <summary>How long, in grid time, the value must stay outside the range for the alarm to be raised.</summary>
    public double DelaySeconds { get; init; }

    /// <summary>With this, the limit is on the magnitude of the two points together, such as MVA from MW and Mvar.</summary>
    public string? QuadratureTag { get; init; }

    public string Key => $"{LimitAlarms.Prefix}{Tag}.{Name}";

    public static IEnumerable<Limit> Of(GridCase grid, double nominalHz) =>
    [
        Frequency("deviation", Priority.High, nominalHz, 0.2, delaySeconds: 5),
        Frequency("emergency", Priority.Critical, nominalHz, 0.5, delaySeconds: 0),
        new()
        {
            Tag = Tags.ShedMw,
            Name = "shedding",
            Message = "Load is being shed",
            Priority = Priority.Critical,
            High = 0.1,
            DeadBand = 0.05,
        },
        .. grid.Plants.Where(plant => plant.Kind != Plant.Farm).Select(Tripped),
        .. grid.Network.Branches.Index().SelectMany(branch => OfBranch(branch.Index + 1, branch.Item)),
        .. grid.Network.Buses.Where(bus => bus.Type != BusType.Isolated && bus.MaxVoltagePu > bus.MinVoltagePu).Select(bus => new Limit
        {
            Tag = Tags.BusVoltagePu(bus.Id),
            Name = "voltage",
            Message = Invariant($"Bus {bus.Id} voltage is outside {bus.MinVoltagePu:0.00} to {bus.MaxVoltagePu:0.00} pu"),
            Priority = Priority.Low,

            // A bus that is regulated to its very limit would otherwise alarm on measurement noise.
            Low = bus.MinVoltagePu - 0.005,
            High = bus.MaxVoltagePu + 0.005,
            DeadBand = 0.005,
            DelaySeconds = 60,
        }),
    ];

    private static Limit Tripped(Plant plant) => new()
    {
        Tag = $"{plant.Element}.{Quantity.State}",
        Name = "tripped",
        Message = $"{plant.Title} has tripped",
        Priority = Priority.High,
        High = (int)UnitStateCode.Tripped - 0.5,
    };

    private static Limit Frequency(string name, Priority priority, double nominalHz, double allowedHz, double delaySeconds) => new()
    {
        Tag = Tags.FrequencyHz,
        Name = name,
        Message = Invariant($"Frequency is more than {allowedHz} Hz from {nominalHz} Hz"),
        Priority = priority,
        Low = nominalHz - allowedHz,
        High = nominalHz + allowedHz,
        DeadBand = 0.05,
        DelaySeconds = delaySeconds,
    };

    private static IEnumerable<Limit> OfBranch(int number, Branch branch)
    {
        var name = Invariant($"Branch {number} ({branch.FromBus}–{branch.ToBus})");
        if (branch.InService)
        {
            yield return new Limit
            {
                Tag = Tags.BranchBreaker(number),
                Name = BreakerAlarms.LimitName,
                Message = name + BreakerAlarms.IsOpen,
                Low = 0.5,
            };
        }

        if (double.IsFinite(branch.RatingMw))
        {
            yield return new Limit
            {
                Tag = Tags.BranchMw(number),
                QuadratureTag = Tags.BranchMvar(number),
                Name = "overload",
                Message = Invariant($"{name} is above its rating of {branch.RatingMw:0} MVA"),
                Priority = Priority.High,
                High = branch.RatingMw,
                DeadBand = 0.02 * branch.RatingMw,
                DelaySeconds = 30,
            };
        }
    }
}
