using Tdrc.Iec104;

namespace Tdrc.Fep.Drivers.Iec104;

/// <summary>A station or counter interrogation, asked again until the station has terminated it or has sent every listed point.</summary>
internal sealed class Interrogation(IReadOnlyList<int> addresses, TimeProvider wall)
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan FirstBackOff = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(30);

    private readonly HashSet<int> _missing = [];
    private (long Since, TimeSpan After)? _due;
    private bool _isAsked;
    private TimeSpan _backOff = FirstBackOff;

    /// <summary>Why the last try failed; null if none has.</summary>
    public string? Fault { get; private set; }

    public void Want(TimeSpan after = default)
    {
        if (_missing.Count < addresses.Count)
        {
            _missing.UnionWith(addresses);
        }

        _due = (wall.GetTimestamp(), after);
        _isAsked = false;
        _backOff = FirstBackOff;
    }

    /// <summary>Whether to send it now.</summary>
    public bool TakeTurn()
    {
        if (_due is not { } due || wall.GetElapsedTime(due.Since) < due.After)
        {
            return false;
        }

        if (_isAsked)
        {
            Fail("does not complete");
            return false;
        }

        _isAsked = true;
        _due = (wall.GetTimestamp(), AnswerTimeout);
        return true;
    }

    /// <summary>Takes the station's confirmation, refusal or termination.</summary>
    public void Hear(Asdu reply)
    {
        if (_isAsked && reply.IsRefusal)
        {
            Fail("refuses");
        }
        else if (_isAsked && reply.Cause == Cause.ActivationTermination)
        {
            Complete();
        }
    }

    /// <summary>Takes one point of the answer. An answer that is still coming is not overdue.</summary>
    public void Hear(int address)
    {
        if (_isAsked && _missing.Remove(address))
        {
            _due = (wall.GetTimestamp(), AnswerTimeout);
            if (_missing.Count == 0)
            {
                Complete();
            }
        }
    }

    private void Complete()
    {
        _due = null;
        _isAsked = false;
        Fault = null;
    }

    private void Fail(string fault)
    {
        Fault = fault;
        _isAsked = false;
        _due = (wall.GetTimestamp(), _backOff);
        _backOff = _backOff * 2 < LongestBackOff ? _backOff * 2 : LongestBackOff;
    }
}
