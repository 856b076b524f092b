using Tdrc.Cases;
using Tdrc.Dispatch;
using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>
/// Turns a snapshot into a state. An unseen unit, farm or breaker is taken to be as it last was, and gets no orders; an unseen load
/// moves with the loads that are seen.
/// </summary>
internal sealed class SnapshotReader
{
    private const uint Unusable = (uint)(QualityFlag.Overflow | QualityFlag.NotTopical | QualityFlag.Invalid | QualityFlag.Stale);

    private readonly GridCase _grid;
    private readonly Dictionary<string, Sample> _points = [];
    private readonly HashSet<string> _locked;
    private readonly List<string> _unseen = [];

    private SnapshotReader(GridCase grid, Snapshot snapshot)
    {
        _grid = grid;
        _locked = [.. snapshot.LockedTags];
        foreach (var sample in snapshot.Values.Where(sample => double.IsFinite(sample.Value)))
        {
            _points[sample.Tag] = sample;
        }
    }

    public static GridState Read(GridCase grid, Snapshot snapshot)
    {
        var reader = new SnapshotReader(grid, snapshot);
        var time = DateTimeOffset.FromUnixTimeMilliseconds(snapshot.TimeMs);
        return new GridState
        {
            Time = time,
            Units = [.. grid.Units.Select(reader.ReadUnit)],
            Farms = [.. grid.Farms.Select(reader.ReadFarm)],
            Buses = reader.ReadBuses(time),
            Branches = [.. grid.Network.Branches.Select((branch, index) => reader.ReadBranch(branch, index + 1))],
            // A grid runs at 50 or 60 Hz, and never so far from it that the two could be confused.
            FrequencySag = reader.Good(Tags.FrequencyHz) is > 45 and var hz ? 1 - (hz / (hz < 55 ? 50 : 60)) : 0,
            Unseen = reader._unseen,
            // A unit that has never reported could be giving anything.
            IsBlind = !grid.Units.Any(reader.IsSeen) || grid.Units.Any(unit => reader.Last(Tags.UnitMw(unit.Id)) is null),
        };
    }

    private bool IsSeen(Unit unit) => Good(Tags.UnitMw(unit.Id)) is not null && PhaseOf(Good(Tags.UnitState(unit.Id))) is not null;

    private UnitState ReadUnit(Unit unit)
    {
        var isSeen = Seen(IsSeen(unit), $"unit {unit.Id}");
        var isLocked = _locked.Contains(Tags.UnitSetPointMw(unit.Id)) || _locked.Contains(Tags.UnitRun(unit.Id));
        var outputMw = Math.Clamp(Last(Tags.UnitMw(unit.Id)) ?? 0, 0, unit.MaxMw);
        var phase = PhaseOf(Last(Tags.UnitState(unit.Id))) ?? (outputMw > 0 ? UnitPhase.On : UnitPhase.Off);
        // Equipment that does not count its hours is taken to have served its minimum times, and refuses an order if it has not.
        var hours = Math.Abs(Last(Tags.UnitStateHours(unit.Id)) ?? double.PositiveInfinity);
        var status = new UnitStatus(phase, hours, phase is UnitPhase.Off or UnitPhase.Tripped ? 0 : outputMw, !isSeen || isLocked);
        return new UnitState(status, Good(Tags.UnitTargetMw(unit.Id)) ?? double.NaN, isLocked);
    }

    private FarmState ReadFarm(Farm farm)
    {
        var isSeen = Seen(Good(Tags.FarmMw(farm.Id)) is not null, $"farm {farm.Id}");
        var outputMw = Math.Clamp(Last(Tags.FarmMw(farm.Id)) ?? 0, 0, farm.CapacityMw);
        return new FarmState(
            outputMw,
            Math.Clamp(Good(Tags.FarmAvailableMw(farm.Id)) ?? outputMw, 0, farm.CapacityMw),
            Good(Tags.FarmLimitMw(farm.Id)) ?? double.NaN,
            !isSeen || _locked.Contains(Tags.FarmCapMw(farm.Id)));
    }

    private BusState[] ReadBuses(DateTimeOffset time)
    {
        var buses = _grid.Network.Buses;
        var expectedMw = LoadForecast.CaseMw(_grid, time);
        BusState?[] seen = [.. buses.Select(bus => Good(Tags.BusLoadMw(bus.Id)) is { } servedMw
            ? new BusState(servedMw, Math.Max(0, Good(Tags.BusShedMw(bus.Id)) ?? 0), _locked.Contains(Tags.BusShedSetPointMw(bus.Id)))
            : null)];
        var seenExpectedMw = expectedMw.Where((_, bus) => seen[bus] is not null).Sum();
        var scale = seenExpectedMw > 0 ? seen.Sum(bus => bus?.DemandMw ?? 0) / seenExpectedMw : 1;
        _unseen.AddRange(buses.Where((_, bus) => seen[bus] is null && expectedMw[bus] != 0).Select(bus => $"load at bus {bus.Id}"));
        return [.. seen.Select((state, bus) => state ?? new BusState(scale * expectedMw[bus], 0, IsHeld: true))];
    }

    private BranchState ReadBranch(Branch branch, int number)
    {
        Seen(Good(Tags.BranchBreaker(number)) is not null || !branch.InService, $"breaker of branch {number}");
        return new BranchState(
            Last(Tags.BranchBreaker(number)) is { } breaker ? breaker > 0.5 : branch.InService,
            double.Hypot(Good(Tags.BranchMw(number)) ?? 0, Good(Tags.BranchMvar(number)) ?? 0));
    }

    private bool Seen(bool isSeen, string name)
    {
        if (!isSeen)
        {
            _unseen.Add(name);
        }

        return isSeen;
    }

    private double? Good(string tag) => _points.TryGetValue(tag, out var sample) && (sample.Quality & Unusable) == 0 ? sample.Value : null;

    private double? Last(string tag) => _points.GetValueOrDefault(tag)?.Value;

    private static UnitPhase? PhaseOf(double? code) => (UnitStateCode?)code switch
    {
        UnitStateCode.Off => UnitPhase.Off,
        UnitStateCode.Starting => UnitPhase.Starting,
        UnitStateCode.On => UnitPhase.On,
        UnitStateCode.Stopping => UnitPhase.Stopping,
        UnitStateCode.Tripped => UnitPhase.Tripped,
        _ => null,
    };
}
