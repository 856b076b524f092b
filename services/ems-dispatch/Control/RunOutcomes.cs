using Tdrc.V1;

namespace Tdrc.Ems;

/// <summary>Finds the plan that answers each request, and keeps the causes of those that got none. Only failures cross threads.</summary>
internal sealed class RunOutcomes
{
    /// <summary>Far more than can fail between two check-ins.</summary>
    private const int RememberedFailures = 16;

    private readonly Lock _gate = new();
    private readonly List<RunRequest> _asked = [];
    private RunFailure[] _failures = [];
    private List<string> _planning = [];

    public IReadOnlyList<RunFailure> Failures => Volatile.Read(ref _failures);

    public void Ask(RunRequest request) => _asked.Add(request);

    /// <summary>A solve that was under way already does not know a request's risk levels, so only the next one answers it.</summary>
    public void BeginPlan() => _planning = Take(PlanKind.DayAhead);

    /// <returns>The ids of the requests that the solve was for.</returns>
    public List<string> EndPlan()
    {
        var ids = _planning;
        _planning = [];
        return ids;
    }

    public List<string> EndRedispatch() => Take(PlanKind.Redispatch);

    /// <summary>For a standby. SCADA gives up the runs of an EMS that has lost the lease.</summary>
    public void Clear()
    {
        _asked.Clear();
        _planning = [];
    }

    public void Fail(IEnumerable<string> ids, string cause)
    {
        lock (_gate)
        {
            _failures = [.. _failures.Concat(ids.Select(id => new RunFailure { RunId = id, Cause = cause })).TakeLast(RememberedFailures)];
        }
    }

    private List<string> Take(PlanKind kind)
    {
        var ids = _asked.FindAll(request => request.Kind == kind).ConvertAll(request => request.Id);
        _asked.RemoveAll(request => request.Kind == kind);
        return ids;
    }
}
