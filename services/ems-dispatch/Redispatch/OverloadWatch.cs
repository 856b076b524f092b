namespace Tdrc.Ems;

/// <summary>Times each branch's overload, to say when the units have had their chance and load must be shed for it.</summary>
internal sealed class OverloadWatch
{
    /// <summary>An overload goes on until the loading is below this, so that a meter's noise does not start its time anew.</summary>
    private const double ClearLoading = 0.995;

    private const double SlightLoading = 1.03;

    /// <summary>After this, one more interval still ends an overload within half an hour.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>A slight one needs no whole interval, which leaves time for a start or a stop to mend it.</summary>
    private static readonly TimeSpan SlightPatience = TimeSpan.FromMinutes(20);

    /// <summary>The next re-dispatch, at most five minutes on, is the last that can keep the half hour.</summary>
    private static readonly TimeSpan LastChance = TimeSpan.FromMinutes(24);

    private Dictionary<int, DateTimeOffset> _since = [];

    public bool IsUrgent { get; private set; }

    /// <summary>The branches that are still overloaded though dispatches have aimed just inside their ratings.</summary>
    public IReadOnlyList<int> Overdue { get; private set; } = [];

    /// <summary>Show it every snapshot, in order.</summary>
    public void See(DateTimeOffset now, IEnumerable<double> loadings)
    {
        var overloads = loadings.Index().Where(branch => branch.Item > (_since.ContainsKey(branch.Index) ? ClearLoading : 1)).ToList();
        _since = overloads.ToDictionary(branch => branch.Index, branch => _since.GetValueOrDefault(branch.Index, now));
        IsUrgent = overloads.Any(branch => now - _since[branch.Index] >= (branch.Item > SlightLoading ? Patience : SlightPatience));
        Overdue = [.. _since.Where(branch => now - branch.Value >= LastChance).Select(branch => branch.Key)];
    }
}
