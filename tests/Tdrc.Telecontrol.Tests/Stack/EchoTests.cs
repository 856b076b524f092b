using Microsoft.Extensions.Time.Testing;
using Tdrc.Iec104;
using static Tdrc.Testing.RawStation;

namespace Tdrc.Telecontrol.Tests.Stack;

/// <summary>Which set point a station's answer belongs to, and what it says of it.</summary>
public sealed class EchoTests : IAsyncLifetime
{
    private static readonly TimeSpan CommandTimeout = TimeSpan.FromSeconds(5);

    private readonly RawStation _station = new() { Handle = _ => true };
    private readonly FakeTimeProvider _time = new();
    private Iec104Client _client = null!;

    public async ValueTask InitializeAsync()
    {
        var options = new ClientOptions { Timers = _time, CommandTimeout = CommandTimeout };
        _client = await Iec104Client.ConnectAsync(new StationAddress("127.0.0.1", _station.Port), options, Cancel);
        await _client.StartAsync(Cancel);
    }

    public async ValueTask DisposeAsync()
    {
        await _client.DisposeAsync();
        await _station.DisposeAsync();
    }

    [Theory]
    [InlineData(42.4, Confirmation, 40, ControlOutcome.Confirmed)]
    [InlineData(12.7, Confirmation, 12, ControlOutcome.Confirmed)]
    [InlineData(-43, Confirmation, -45, ControlOutcome.Confirmed)]
    [InlineData(0.26, Confirmation, 0.3, ControlOutcome.Confirmed)]
    [InlineData(1.02, Confirmation, 0.05, ControlOutcome.Unanswered)]
    [InlineData(1.02, Confirmation, 0.95, ControlOutcome.Unanswered)]
    [InlineData(0.95, Confirmation, 0, ControlOutcome.Unanswered)]
    [InlineData(180, Confirmation, 100, ControlOutcome.Unanswered)]
    [InlineData(42.4, Refusal, 0, ControlOutcome.Refused)]
    public async Task An_answer_ends_the_only_open_set_point_and_confirms_only_a_rounding_of_it(
        double value, byte cause, double echo, ControlOutcome outcome)
    {
        var result = await SendAsync(value);

        Answer(cause, echo);

        Assert.Equal(outcome, await OutcomeAsync(result));
    }

    [Theory]
    [InlineData(Confirmation, 100, false)]
    [InlineData(Confirmation, 100, true)]
    [InlineData(Termination, 100, true)]
    [InlineData(Refusal, 100, true)]
    [InlineData(Refusal, 0, false)]
    [InlineData(Refusal, 0, true)]
    public async Task A_late_answer_to_an_earlier_set_point_is_not_credited_to_a_later_one(byte cause, double echo, bool hasTimedOut)
    {
        var earlier = await SendAsync(100);
        if (hasTimedOut)
        {
            _time.Advance(CommandTimeout);
            Assert.Equal(ControlOutcome.Unanswered, await OutcomeAsync(earlier));
        }

        var later = await SendAsync(101);
        Answer(cause, echo);
        Answer(Confirmation, 101);

        Assert.Equal((ControlOutcome.Confirmed, 101), (await OutcomeAsync(later), (await later).Echo));
    }

    [Fact]
    public async Task A_refusal_that_may_be_of_either_set_point_says_of_neither_that_it_did_not_run()
    {
        var earlier = await SendAsync(0);
        var later = await SendAsync(50);

        Answer(Refusal, 0);
        await _client.ReceiveAsync(Cancel);
        _time.Advance(CommandTimeout);

        Assert.Equal([ControlOutcome.Unanswered, ControlOutcome.Unanswered], [await OutcomeAsync(earlier), await OutcomeAsync(later)]);
    }

    [Fact]
    public async Task A_set_point_that_was_never_answered_takes_no_later_answer_for_ever()
    {
        var earlier = await SendAsync(40);
        _time.Advance(CommandTimeout);
        await earlier;
        _station.Send(RawStation.Asdu(13, Spontaneous, 1, Measurand(0)));
        await _client.ReceiveAsync(Cancel);
        _time.Advance(5 * CommandTimeout);

        var later = await SendAsync(42.4);
        Answer(Confirmation, 40);

        Assert.Equal(ControlOutcome.Confirmed, await OutcomeAsync(later));
    }

    private static async Task<ControlOutcome> OutcomeAsync(Task<ControlResult> result) =>
        (await result.WaitAsync(Wait.Patience, Cancel)).Outcome;

    private void Answer(byte cause, double echo) => _station.Send(RawStation.Asdu(50, cause, 10, Measurand(echo)));

    /// <returns>The result to come, once the station has the set point.</returns>
    private async Task<Task<ControlResult>> SendAsync(double value)
    {
        var requests = _station.Requests.Count;
        var result = _client.OperateAsync(new ControlCommand(1, TypeId.ShortFloatSetPoint, new InformationObject(10, value)), Cancel);
        await Wait.UntilAsync(() => _station.Requests.Count > requests);
        return result;
    }
}
