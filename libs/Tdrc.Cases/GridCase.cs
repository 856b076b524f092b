namespace Tdrc.Cases;

/// <summary>A case folder in memory.</summary>
public sealed record GridCase
{
    public required string Name { get; init; }

    /// <summary>True if a generator made the data; results then say so.</summary>
    public bool IsSynthetic { get; init; }

    public required Network Network { get; init; }

    /// <summary>For the diagram: of some buses, of all, or of none.</summary>
    public IReadOnlyList<BusPosition> Positions { get; init; } = [];

    public required IReadOnlyList<Unit> Units { get; init; }

    public required IReadOnlyList<Farm> Farms { get; init; }

    public IReadOnlyList<Store> Stores { get; init; } = [];

    /// <summary>The units, the farms, then the stores.</summary>
    public IEnumerable<Plant> Plants =>
        Plant.Kinds.SelectMany(kind => Enumerable.Range(0, CountOf(kind)).Select(index => PlantAt(kind, index)));

    /// <summary>The system load in one column. It is also the load forecast; the simulator adds its own error.</summary>
    public required TimeSeries Load { get; init; }

    /// <summary>
    /// Where the record of the load has no value. <see cref="Load"/> holds a straight line there, for whoever only looks ahead; a
    /// horizon must not touch one.
    /// </summary>
    public IReadOnlyList<SeriesGap> LoadGaps { get; init; } = [];

    /// <summary>
    /// The buses that have a load of their own, a column each, named by bus id, at the times of <see cref="Load"/>, which includes them.
    /// The other buses share the rest as in the network.
    /// </summary>
    public TimeSeries? BusLoad { get; init; }

    /// <summary>
    /// Available power, a column for each of <see cref="Farms"/> in order. In a running platform only the simulator may
    /// read rows that lie in the future.
    /// </summary>
    public required TimeSeries Wind { get; init; }

    /// <summary>A weather provider's day-ahead forecast, in the shape of <see cref="Wind"/>.</summary>
    public TimeSeries? ProviderForecast { get; init; }

    /// <summary>Null unless the records have been repeated to reach another date.</summary>
    public CalendarRepeat? Repeat { get; init; }

    public StudySettings Settings { get; init; } = new();

    /// <summary>What the readers assumed, ignored or adjusted, for the user to see.</summary>
    public IReadOnlyList<InputProblem> Notes { get; init; } = [];

    /// <param name="kind">One of <see cref="Plant.Kinds"/>.</param>
    public int CountOf(string kind) => kind switch
    {
        Plant.Unit => Units.Count,
        Plant.Farm => Farms.Count,
        _ => Stores.Count,
    };

    /// <param name="index">Among its kind.</param>
    public Plant PlantAt(string kind, int index) => kind switch
    {
        Plant.Unit => new Plant(kind, index, Units[index].Id, Units[index].Bus, Units[index].MinMw, Units[index].MaxMw),
        Plant.Farm => new Plant(kind, index, Farms[index].Id, Farms[index].Bus, 0, Farms[index].CapacityMw),
        _ => new Plant(kind, index, Stores[index].Id, Stores[index].Bus, -Stores[index].ChargeMw, Stores[index].PowerMw),
    };

    /// <summary>The voltages that a plant may be ordered: its bus's limits, widened to the set point that the case gives a unit.</summary>
    public (double Min, double Max) VoltageRangePu(Plant plant)
    {
        var bus = Network.Buses[Network.IndexOf(plant.Bus)];
        var givenPu = plant.Kind == Plant.Unit ? Units[plant.Index].VoltageSetPu : bus.MaxVoltagePu;
        return (Math.Min(bus.MinVoltagePu, givenPu), Math.Max(bus.MaxVoltagePu, givenPu));
    }

    /// <exception cref="InputException">The span touches one of <see cref="LoadGaps"/>.</exception>
    public void RefuseLoadGaps(DateTimeOffset from, DateTimeOffset to)
    {
        if (LoadGaps.FirstOrDefault(gap => gap.Touches(from, to)) is { } gap)
        {
            var hours = Math.Ceiling((gap.To - gap.From).TotalHours);
            throw new InputException(
                BusLoad is null ? CaseFolder.SystemLoad : $"{CaseFolder.SystemLoad} or {CaseFolder.BusLoad}",
                $"{gap}",
                "the load has a gap here, within the horizon; fill it in, or run `tdrc import series` on it with --fill-gaps "
                    + $"{hours.Text()}");
        }
    }

    /// <summary>By bus, the mean load over a span; NaN if the span leaves the record.</summary>
    public double[] BusLoadMw(DateTimeOffset from, TimeSpan length) =>
        BusLoads.Spread(this, Load.MeanMw(0, from, length), column => BusLoad!.MeanMw(column, from, length));

    /// <summary>By bus, its share of the system load at an instant; before and after the record, that at its nearest end.</summary>
    public IReadOnlyList<double> LoadSharesAt(DateTimeOffset time) =>
        BusLoad is not null && Load.InterpolateMw(0, time) is > 0 and var totalMw
            ? BusLoads.Spread(this, 1, column => BusLoad.InterpolateMw(column, time) / totalMw)
            : Network.LoadShares;
}
