using System.Text.Json;

namespace Tdrc.Cases;

/// <summary>The JSON files of the PGLib-UC benchmark library.</summary>
public static class PglibUcFile
{
    private const int BusId = 1;

    public static PglibUcInstance Read(string path) => Read(new JsonPlace(JsonFile.Parse(path), "", path, new InputReport()));

    private static PglibUcInstance Read(JsonPlace root)
    {
        if (!root.Has("thermal_generators") && !root.Has("time_periods"))
        {
            throw new InputException(root.File, "", "is not a PGLib-UC instance: it has neither time_periods nor thermal_generators");
        }

        var hours = root["time_periods"].Number(1, InputLimits.Periods);
        var units = Named(root["thermal_generators"]).ConvertAll(unit => ReadUnit(unit.Name, unit.Place));
        if (units.Count == 0 && root.Report.ProblemCount == 0)
        {
            root["thermal_generators"].Fail("holds no unit");
        }

        var demandMw = Hourly(root["demand"], hours);
        var reserveMw = root.Has("reserves") ? Hourly(root["reserves"], hours) : new double[demandMw.Length];
        var renewables = (root.Has("renewable_generators") ? Named(root["renewable_generators"]) : [])
            .ConvertAll(one => ReadRenewable(one.Name, one.Place, hours));
        root.Report.ThrowIfAny();

        var (start, hour) = (PglibUcInstance.Start, TimeSpan.FromHours(1));
        var maxMw = renewables.ConvertAll(one => one.MaxMw);
        var grid = new GridCase
        {
            Name = Path.GetFileNameWithoutExtension(root.File),
            Network = new Network(100, [new Bus(BusId, BusType.Reference, LoadMw: 1)], [], []),
            Units = units,
            Farms = renewables.ConvertAll(one => new Farm(one.Id, BusId, one.MaxMw.Max())),
            Load = new TimeSeries(start, hour, [SeriesFile.LoadColumn], [demandMw]),
            Wind = new TimeSeries(start, hour, renewables.ConvertAll(one => one.Id), maxMw),
        };
        var outlook = new Outlook { Start = start, Period = hour, PeriodCount = demandMw.Length, ForecastMw = maxMw, Scenarios = [] };
        return new PglibUcInstance(grid, outlook, renewables.ConvertAll(one => one.MinMw), reserveMw);
    }

    private static List<(string Name, JsonPlace Place)> Named(JsonPlace parent)
    {
        var members = parent.Members();
        if (members.Count > InputLimits.Units)
        {
            throw new InputException(parent.File, $"at {parent.Path}", $"has more generators than the limit of {InputLimits.Units}");
        }

        var seen = new HashSet<string>();
        foreach (var (name, place) in members)
        {
            if ((FleetRows.IdFault(name) ?? (seen.Add(name) ? null : "is used twice")) is { } fault)
            {
                place.Fail($"the name {fault}");
            }
        }

        return members;
    }

    private static Unit ReadUnit(string id, JsonPlace json)
    {
        var before = json.Report.ProblemCount;
        var on = json["unit_on_t0"].Flag();

        // A state that has only just begun still needs its sign.
        var stateHours = Math.Max(json[on ? "time_up_t0" : "time_down_t0"].Number(), 1e-9);
        var unit = new Unit
        {
            Id = id,
            Bus = BusId,
            MinMw = json["power_output_minimum"].Number(),
            MaxMw = json["power_output_maximum"].Number(),
            EnergyCostPerMwh = 0,
            ReserveDownMaxMw = 0,
            MustRun = json["must_run"].Flag(),
            RampMwPerHour = json["ramp_up_limit"].Number(),
            RampDownMwPerHour = json["ramp_down_limit"].Number(),
            StartupMw = json["ramp_startup_limit"].Number(),
            ShutdownMw = json["ramp_shutdown_limit"].Number(),
            MinUpHours = json["time_up_minimum"].Number(),
            MinDownHours = json["time_down_minimum"].Number(),
            InitialHours = on ? stateHours : -stateHours,
            InitialMw = on ? json["power_output_t0"].Number() : 0,
        };
        List<CostPoint> points = [.. json["piecewise_production"].Items()
            .Select(point => new CostPoint(point["mw"].Number(), point["cost"].Number(-InputLimits.Magnitude))).OrderBy(point => point.Mw)];
        List<StartupStep> steps = [.. json["startup"].Items()
            .Select(step => new StartupStep(step["lag"].Number(), step["cost"].Number())).OrderBy(step => step.HoursOff)];
        if (json.Report.ProblemCount > before || double.IsNaN(unit.MinMw))
        {
            return unit;
        }

        (string Key, string Cause)? fault = unit.MinMw > unit.MaxMw ? ("power_output_minimum", "is above power_output_maximum")
            : CostCurves.Fault(unit, points) is var (_, curveFault) ? ("piecewise_production", curveFault)
            : CostCurves.Fault(steps) is var (_, stepFault) ? ("startup", stepFault)
            : null;
        if (fault is var (key, cause))
        {
            json[key].Fail(cause);
            return unit;
        }

        return CostCurves.WithCurve(
            unit, points) with
        { StartupCost = steps.FirstOrDefault()?.Cost ?? 0, StartupSteps = [.. steps.Skip(1)] };
    }

    private static (string Id, double[] MinMw, double[] MaxMw) ReadRenewable(string id, JsonPlace json, double hours)
    {
        var (minMw, maxMw) = (Hourly(json["power_output_minimum"], hours), Hourly(json["power_output_maximum"], hours));
        if (minMw.Zip(maxMw).ToList().FindIndex(hour => hour.First > hour.Second) is >= 0 and var at)
        {
            json["power_output_minimum"].Items()[at].Fail("is above power_output_maximum");
        }

        return (id, minMw, maxMw);
    }

    private static double[] Hourly(JsonPlace json, double hours)
    {
        double[] values = [.. json.Items().Select(item => item.Number())];
        if (json.Value.ValueKind == JsonValueKind.Array && Math.Abs(values.Length - hours) > 0)
        {
            json.Fail($"has {values.Length} values, but time_periods is {hours.Text()}");
        }

        return values;
    }
}
