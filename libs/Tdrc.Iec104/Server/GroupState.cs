namespace Tdrc.Iec104;

/// <summary>A redundancy group at work. Its queue and all its connections share one lock.</summary>
internal sealed class GroupState(RedundancyGroup settings)
{
    public RedundancyGroup Settings => settings;

    public Lock Gate { get; } = new();

    public ReportQueue Queue { get; } = new(settings);

    /// <summary>The connection that was started last, while it lasts.</summary>
    public StationConnection? Active { get; set; }

    public int Connections { get; set; }

    /// <summary>Whether the next connection to start is told that the stations have been initialised.</summary>
    public bool OwesEndOfInitialisation { get; set; } = true;

    public void Add(ReadOnlySpan<Report> reports)
    {
        lock (Gate)
        {
            foreach (ref readonly var report in reports)
            {
                Queue.Add(report);
            }

            Active?.Wake();
        }
    }
}
