using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>The instances of UnitCommitment.jl, in its formats 0.2 to 0.4, as <c>.json</c> or <c>.json.gz</c>.</summary>
public static class ScucFile
{
    private const string OldReserve = "Spinning (MW)";

    private static readonly string[] OldFlexiramp = ["Up-flexiramp (MW)", "Down-flexiramp (MW)"];

    private static readonly string[] Sections =
    [
        "SOURCE", "Parameters", "Buses", "Generators", "Storage units", "Price-sensitive loads", "Transmission lines", "Reserves",
        "Contingencies",
    ];

    /// <param name="report">Gets the notes on what was ignored or repaired.</param>
    public static ScucInstance Read(string path, InputReport? report = null)
    {
        report ??= new InputReport();
        var instance = TryRead(path, report);
        report.ThrowIfAny();
        return instance!;
    }

    /// <returns>Sound only if no problem was reported.</returns>
    internal static ScucInstance? TryRead(string path, InputReport report) =>
        report.Try(() => Read(new JsonPlace(JsonFile.Parse(path), "", path, report)));

    private static ScucInstance? Read(JsonPlace root)
    {
        var before = root.Report.ProblemCount;
        var context = ReadHorizon(root["Parameters"]);
        if (root.Report.ProblemCount > before)
        {
            return null;
        }

        List<T> Section<T>(string name, int limit, Func<string, ScucFields, T> read) => Elements(root, name, limit, context, read);

        foreach (var (name, section) in root.Members().Where(member => !Sections.Contains(member.Name)))
        {
            if (section.Value.ValueKind == JsonValueKind.Object && section.Members().Count > 0)
            {
                section.Fail($"is no section of the formats 0.2 to 0.4{Spelling.Suggest(name, Sections)}");
            }
        }

        var parameters = new ScucFields(root["Parameters"], context);
        var buses = Section("Buses", InputLimits.Buses, (name, bus) => new ScucBus(name, bus.Series("Load (MW)")));
        if (buses.Count == 0)
        {
            throw new InputException(root.File, "", "has no Buses");
        }

        foreach (var (index, bus) in buses.Index())
        {
            context.BusByName[bus.Name] = index;
        }

        var hasOldReserves = root.Has("Reserves") && OldFlexiramp.Append(OldReserve).Any(root["Reserves"].Has);
        var reserves = hasOldReserves ? ReadOldReserve(new ScucFields(root["Reserves"], context), parameters)
            : Section("Reserves", 100, ReadReserve);
        var thermal = new ThermalUnitReader(context, reserves, hasOldReserves);
        var generators = Section<object>("Generators", InputLimits.Units, (name, unit) =>
            IsProfiled(unit) ? ReadProfiled(name, unit) : thermal.Read(name, unit));
        var lines = Section("Transmission lines", InputLimits.Branches, ReadLine);
        var lineByName = lines.Index().ToDictionary(line => line.Item.Name, line => line.Index);
        var instance = new ScucInstance
        {
            Name = Path.GetFileName(root.File).Split(".json")[0],
            PeriodCount = context.Periods,
            Period = TimeSpan.FromMinutes(60 / context.PeriodsPerHour),
            ShedPenalty = parameters.Series("Power balance penalty ($/MW)", 1000, min: 0),
            Buses = buses,
            Lines = lines,
            Contingencies = [.. Section("Contingencies", InputLimits.Branches, (_, one) => LostLines(one, lineByName))
                .SelectMany(lost => lost).Distinct()],
            Reserves = reserves,
            ThermalUnits = [.. generators.OfType<ThermalUnit>()],
            ProfiledUnits = [.. generators.OfType<ProfiledUnit>()],
            Stores = Section("Storage units", InputLimits.Units, ReadStore),
            PriceSensitiveLoads = Section("Price-sensitive loads", InputLimits.Buses, (name, load) =>
                new PriceSensitiveLoad(name, load.Bus(), load.Series("Demand (MW)", min: 0), load.Series("Revenue ($/MW)"))),
        };
        parameters.NoteOtherKeys("Version", "Time (h)", "Time horizon (h)", "Time horizon (min)", "Time step (min)", "Scenario name",
            "Scenario weight");
        return instance;
    }

    private static ScucContext ReadHorizon(JsonPlace parameters)
    {
        if (parameters.Has("Version") && parameters["Version"] is var version
            && (version.Value.Text() ?? version.Value.GetRawText()).Split('.') is not ["0", "2" or "3" or "4", ..])
        {
            version.Fail($"{Spelling.Quote(version.Value.GetRawText())} is not one of the formats that are read, 0.2 to 0.4");
        }

        var step = parameters.Has("Time step (min)") ? parameters["Time step (min)"].Number(1, 60) : 60;
        var minutes = parameters.Has("Time horizon (min)") ? parameters["Time horizon (min)"].Number()
            : 60 * parameters[parameters.Has("Time (h)") ? "Time (h)" : "Time horizon (h)"].Number();
        if (double.IsNaN(step + minutes))
        {
            return new ScucContext(1, 1);
        }

        if (!double.IsInteger(step) || 60 % step != 0 || !double.IsInteger(minutes / step)
            || minutes / step is < 1 or > InputLimits.Periods)
        {
            parameters.Fail($"the time step must divide 60 minutes, and the horizon must be 1 to {InputLimits.Periods} whole steps");
        }

        return new ScucContext((int)(minutes / step), (int)(60 / step));
    }

    private static List<T> Elements<T>(JsonPlace root, string section, int limit, ScucContext context, Func<string, ScucFields, T> read)
    {
        var members = root.Value.Member(section).ValueKind is JsonValueKind.Undefined or JsonValueKind.Null ? [] : root[section].Members();
        if (members.Count > limit)
        {
            throw new InputException(root.File, $"at {section}", $"has {members.Count} elements, more than the limit of {limit}");
        }

        List<T> elements = [];
        var names = new HashSet<string>();
        foreach (var (name, place) in members)
        {
            if (!names.Add(name) || name.Any(char.IsControl) || place.Value.ValueKind != JsonValueKind.Object)
            {
                place.Fail("must be an object with a name of its own, on one line");
                continue;
            }

            var fields = new ScucFields(place, context);
            elements.Add(read(name, fields));
            fields.NoteOtherKeys("Reactance (ohms)");
        }

        return elements;
    }

    /// <summary>Format 0.2 has one reserve, with its penalty among the parameters.</summary>
    private static List<ScucReserve> ReadOldReserve(ScucFields reserves, ScucFields parameters)
    {
        foreach (var key in OldFlexiramp.Where(key => reserves.Series(key, 0).Any(mw => mw != 0)))
        {
            reserves[key].Fail("flexible ramping reserve is not modelled; delete it");
        }

        var penalty = parameters.Series("Reserve shortfall penalty ($/MW)", -1);
        if (penalty.Distinct().Count() > 1)
        {
            parameters["Reserve shortfall penalty ($/MW)"].Fail("must be the same in every period");
        }

        return [new ScucReserve("r1", reserves.Series(OldReserve, 0, min: 0), penalty[0] < 0 ? null : penalty[0])];
    }

    private static ScucReserve ReadReserve(string name, ScucFields reserve)
    {
        if (reserve["Type"].Text() is { } type && !type.Equals("spinning", StringComparison.OrdinalIgnoreCase))
        {
            reserve["Type"].Fail($"reserve of the type {Spelling.Quote(type)} is not modelled, only spinning reserve; delete it");
        }

        var penalty = reserve.Number("Shortfall penalty ($/MW)", -1);
        return new ScucReserve(name, reserve.Series("Amount (MW)", min: 0), penalty < 0 ? null : penalty);
    }

    private static bool IsProfiled(ScucFields unit)
    {
        var type = unit.Has("Type") ? unit["Type"].Text()?.ToLowerInvariant() : "thermal";
        if (type is not (null or "thermal" or "profiled"))
        {
            unit["Type"].Fail($"{Spelling.Quote(type)} is neither Thermal nor Profiled");
        }

        return type == "profiled";
    }

    private static ProfiledUnit ReadProfiled(string name, ScucFields unit)
    {
        var profiled = new ProfiledUnit(name, unit.Bus(), unit.Series("Minimum power (MW)", 0), unit.Series("Maximum power (MW)"),
            unit.Series("Cost ($/MW)"));
        unit.CheckOrder(profiled.MinMw, profiled.MaxMw, "power");
        return profiled;
    }

    private static ScucLine ReadLine(string name, ScucFields fields)
    {
        var before = fields.Place.Report.ProblemCount;
        var line = new ScucLine(
            name,
            fields.Bus("Source bus"),
            fields.Bus("Target bus"),
            fields.Number("Susceptance (S)"),
            fields.Series("Normal flow limit (MW)", double.PositiveInfinity, min: 0),
            fields.Series("Emergency flow limit (MW)", double.PositiveInfinity, min: 0),
            fields.Series("Flow limit penalty ($/MW)", 5000, min: 0));
        if (fields.Place.Report.ProblemCount == before && (line.From == line.To || Math.Abs(line.Susceptance) < 1e-9))
        {
            fields.Place.Fail("a line needs two different buses, and a susceptance other than 0");
        }

        return line;
    }

    private static List<int> LostLines(ScucFields contingency, Dictionary<string, int> lineByName)
    {
        List<JsonPlace> Listed(string key) => contingency.Has(key) ? contingency[key].Items() : [];

        var lines = Listed("Affected lines").ConvertAll(name => ScucFields.IndexOf(name, lineByName, "Transmission lines"));
        if (lines.Count > 1 || Listed("Affected generators").Count + Listed("Affected units").Count > 0)
        {
            contingency.Place.Fail("only the loss of one line is modelled, as in UnitCommitment.jl; delete this contingency");
        }

        return lines;
    }

    private static ScucStore ReadStore(string name, ScucFields store)
    {
        StoreDirection Direction(string title, string word)
        {
            var direction = new StoreDirection(
                store.Series($"Minimum {word} rate (MW)", 0, min: 0),
                store.Series($"Maximum {word} rate (MW)", min: 0),
                store.Series($"{title} cost ($/MW)"),
                store.Series($"{title} efficiency", 1, min: 1e-3, max: 1));
            store.CheckOrder(direction.MinMw, direction.MaxMw, $"{word} rate");
            return direction;
        }

        var (minMwh, maxMwh) = (store.Series("Minimum level (MWh)", 0), store.Series("Maximum level (MWh)"));
        minMwh[^1] = Math.Max(minMwh[^1], store.Number("Last period minimum level (MWh)", minMwh[^1]));
        maxMwh[^1] = Math.Min(maxMwh[^1], store.Number("Last period maximum level (MWh)", maxMwh[^1]));
        store.CheckOrder(minMwh, maxMwh, "level");
        return new ScucStore
        {
            Name = name,
            Bus = store.Bus(),
            Charge = Direction("Charge", "charge"),
            Discharge = Direction("Discharge", "discharge"),
            AllowsBothAtOnce = store.Flags("Allow simultaneous charging and discharging", true),
            MinMwh = minMwh,
            MaxMwh = maxMwh,
            LossFactor = store.Series("Loss factor", 0, min: 0, max: 1),
            InitialMwh = store.Number("Initial level (MWh)", 0),
        };
    }
}
