using Tdrc.V1;

namespace Tdrc.Fep.Links;

/// <summary>Tells SCADA how one link stands: on each change, and every two seconds.</summary>
internal sealed class StatusReporter(string link, LinkServices services)
{
    /// <summary>A list that is wrong throughout must not flood the alarms.</summary>
    private const int MostFaults = 20;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private readonly Lock _gate = new();
    private readonly Signal _changed = new();
    private readonly OrderedDictionary<string, string> _faults = [];
    private volatile LinkStatus? _status;

    public bool IsUp => _status is { Up: true };

    public string Detail => _status?.Detail ?? "";

    public void SetUp(string detail, ulong freshFromSequence) =>
        Set(new LinkStatus { Link = link, Up = true, Detail = detail, FreshFromSequence = freshFromSequence });

    public void SetDown(string cause) => Set(new LinkStatus { Link = link, Detail = cause });

    /// <param name="message">What is wrong now, and the way on; null once it is right again.</param>
    public void SetFault(string key, string? message)
    {
        lock (_gate)
        {
            if (message == _faults.GetValueOrDefault(key))
            {
                return;
            }

            if (message is null)
            {
                _faults.Remove(key);
            }
            else if (!_faults.TryAdd(key, message))
            {
                _faults[key] = message;
            }
            else if (_faults.Count <= MostFaults)
            {
                services.Log.LinkFault(link, message);
            }
        }

        _changed.Set();
    }

    public async Task RunAsync(Func<LinkStatus, CancellationToken, Task> publish, CancellationToken cancellation)
    {
        while (true)
        {
            await _changed.WaitAsync(Period, cancellation);
            if (Present() is { } status)
            {
                await publish(status, cancellation);
            }
        }
    }

    private LinkStatus? Present()
    {
        lock (_gate)
        {
            var faults = _faults.Take(MostFaults).Select(fault => new Fault { Key = fault.Key, Message = fault.Value });
            return _status is null ? null : new LinkStatus(_status) { Faults = { faults } };
        }
    }

    private void Set(LinkStatus status)
    {
        lock (_gate)
        {
            if (status.Up == _status?.Up)
            {
                status.SinceMs = _status.SinceMs;
            }
            else
            {
                status.SinceMs = services.Clock.GetUtcNow().ToUnixTimeMilliseconds();
                (status.Up ? (Action<string, string>)services.Log.LinkUp : services.Log.LinkDown)(link, status.Detail);
            }

            _status = status;
        }

        _changed.Set();
    }
}
