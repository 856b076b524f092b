using Tdrc.V1;

namespace Tdrc.Scada.Plans;

internal enum RunState
{
    /// <summary>For the EMS to take it.</summary>
    Waiting,
    Running,
    Done,
    Failed,
}

/// <param name="PlanId">Its result, once it is done.</param>
/// <param name="Detail">Why it has failed.</param>
internal sealed record Run(RunRequest Request, long AskedMs, RunState State = RunState.Waiting, long? PlanId = null, string Detail = "")
{
    public string Id => Request.Id;

    public bool IsOpen => State is RunState.Waiting or RunState.Running;
}

/// <summary>What has become of the latest runs that operators have asked for. Their plans are stored; this list is not.</summary>
internal sealed class Runs(Clocks clocks)
{
    /// <summary>Solves of stored plans go one at a time, so more would only wait.</summary>
    public const int MostOpenReplays = 8;

    private const int Remembered = 200;

    private readonly Lock _gate = new();
    private readonly OrderedDictionary<string, Run> _runs = [];

    /// <summary>Oldest first.</summary>
    public List<Run> All
    {
        get
        {
            lock (_gate)
            {
                return [.. _runs.Values];
            }
        }
    }

    public Run? Find(string id) => All.Find(run => run.Id == id);

    /// <summary>A later request for a fresh plan or re-dispatch replaces a waiting one of its kind.</summary>
    public Run Add(RunRequest request)
    {
        var run = new Run(new RunRequest(request) { Id = Guid.NewGuid().ToString("N") }, clocks.GridMs);
        lock (_gate)
        {
            if (request.FromPlanId == 0)
            {
                Fail(old => old is { State: RunState.Waiting, Request.FromPlanId: 0 } && old.Request.Kind == request.Kind,
                    "A later request took its place.");
            }

            _runs[run.Id] = run;
            if (_runs.Count > Remembered)
            {
                _runs.RemoveAt(0);
            }
        }

        return run;
    }

    public void Start(IReadOnlyCollection<string> ids) =>
        Change(run => run.State == RunState.Waiting && ids.Contains(run.Id), run => run with { State = RunState.Running });

    /// <summary>A plan may still come for a run that was given up, and is then its result after all.</summary>
    public void Answer(IReadOnlyCollection<string> ids, long planId) =>
        Change(run => ids.Contains(run.Id), run => run with { State = RunState.Done, PlanId = planId, Detail = "" });

    public void Fail(Func<Run, bool> which, string cause) =>
        Change(run => run.IsOpen && which(run), run => run with { State = RunState.Failed, Detail = OutsideText.Clean(cause) });

    private void Change(Func<Run, bool> which, Func<Run, Run> change)
    {
        lock (_gate)
        {
            foreach (var run in _runs.Values.Where(which).ToList())
            {
                _runs[run.Id] = change(run);
            }
        }
    }
}
