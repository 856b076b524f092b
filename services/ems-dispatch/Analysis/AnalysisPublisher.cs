using Grpc.Core;
using Tdrc.Cases;
using Tdrc.Operations;

namespace Tdrc.Ems;

/// <summary>Hands SCADA the latest estimate and contingency table. What it has no time for is overtaken by what follows.</summary>
internal sealed class AnalysisPublisher
{
    private readonly GridCase _grid;
    private readonly IScada _scada;
    private readonly EmsLog _log;
    private volatile Observation? _observation;
    private volatile SecurityAnalysis? _security;
    private volatile Observation? _sentObservation;
    private volatile SecurityAnalysis? _heldSecurity;
    private volatile bool _isFailing;

    public AnalysisPublisher(GridCase grid, IScada scada, Journal journal, EmsLog log)
    {
        _grid = grid;
        _scada = scada;
        _log = log;
        journal.Observed += observation => _observation = observation;
        journal.SecurityAnalysed += security => _security = security;
    }

    /// <summary>What was seen before a spell on standby is of no use after it.</summary>
    public void Clear()
    {
        _observation = null;
        _security = null;
    }

    /// <summary>Dispatch does not depend on it, so a call that fails is only logged.</summary>
    public async Task PublishAsync(CancellationToken cancellation)
    {
        var observation = _observation;
        var security = _security;
        if (observation is null || (ReferenceEquals(observation, _sentObservation) && ReferenceEquals(security, _heldSecurity)))
        {
            return;
        }

        try
        {
            var table = security is null || ReferenceEquals(security, _heldSecurity) ? null : AnalysisMessages.Of(_grid, security);
            var holdsTable = await _scada.PublishAnalysisAsync(AnalysisMessages.Of(_grid, observation), table, cancellation);
            _sentObservation = observation;
            _heldSecurity = holdsTable ? security : null;
            _isFailing = false;
        }
        catch (RpcException fault) when (!cancellation.IsCancellationRequested)
        {
            if (!_isFailing)
            {
                _log.LostScada(fault.Status.Detail);
            }

            _isFailing = true;
        }
    }
}
