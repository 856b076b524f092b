using Tdrc.V1;

namespace Tdrc.Scada.Live;

internal enum ServiceHealth
{
    Ready,
    NotReady,
    Unheard,
}

internal sealed record ServiceState(string Name, string Instance, ServiceHealth Health, string Detail);

/// <summary>The services' heartbeats. A service is expected from the first time that it is heard.</summary>
internal sealed class ServiceTable(Clocks clocks)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(string Service, string Instance), (ServiceStatus Status, long HeardAt)> _heard = [];

    /// <summary>Each instance that is heard; for a service with none, the one that was heard last.</summary>
    public List<ServiceState> States
    {
        get
        {
            lock (_gate)
            {
                return [.. _heard.Values.OrderBy(heard => heard.Status.Service, StringComparer.Ordinal).Select(heard => new ServiceState(
                    heard.Status.Service,
                    heard.Status.Instance,
                    IsOld(heard.HeardAt) ? ServiceHealth.Unheard : heard.Status.Ready ? ServiceHealth.Ready : ServiceHealth.NotReady,
                    heard.Status.Detail))];
            }
        }
    }

    public void Hear(ServiceStatus status)
    {
        lock (_gate)
        {
            foreach (var key in _heard.Where(pair => pair.Key.Service == status.Service && IsOld(pair.Value.HeardAt))
                .Select(pair => pair.Key))
            {
                _heard.Remove(key);
            }

            _heard[(status.Service, status.Instance)] = (status, clocks.Wall.GetTimestamp());
        }
    }

    private bool IsOld(long heardAt) => clocks.Wall.GetElapsedTime(heardAt) > Link.Timeout;
}
