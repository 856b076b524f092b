using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

/// <summary>Receive, tick, expect: with the default k 12, w 8, t1 15 s, t2 10 s and t3 20 s.</summary>
public sealed class LinkStateTests
{
    private readonly LinkState _station = new(LinkRole.Controlled, new LinkParameters());
    private TimeSpan _now;

    [Fact]
    public void A_stopped_station_answers_tests_and_closes_on_numbered_frames()
    {
        Receive(U(LinkFunction.TestAct));
        Expect(U(LinkFunction.TestCon));
        Assert.False(_station.CanSend);
        Assert.Throws<ProtocolException>(() => Receive(I(0)));
        Assert.Throws<ProtocolException>(() => Receive(S(0)));
    }

    [Fact]
    public void The_window_holds_k_frames_and_opens_across_the_wrap()
    {
        Start();
        for (var sent = 1; sent <= 32762; sent++)
        {
            _station.SendInformation(_now);
            Receive(S(sent));
        }

        Assert.Equal([32762, 32763, 32764, 32765, 32766, 32767, 0, 1, 2, 3, 4, 5], SendAll());
        Assert.Equal(6, Receive(S(0)));
        Assert.Equal([6, 7, 8, 9, 10, 11], SendAll());
        Assert.Equal(0, Receive(S(0)));
        Assert.Equal("N(R) is 32767 where 0 to 12 was due", Assert.Throws<ProtocolException>(() => Receive(S(32767))).Message);
        Assert.Throws<ProtocolException>(() => Receive(S(13)));
    }

    [Fact]
    public void A_gap_in_the_send_numbers_closes()
    {
        Start();
        Receive(I(0));
        Assert.Equal("N(S) is 2 where 1 was due", Assert.Throws<ProtocolException>(() => Receive(I(2))).Message);
    }

    [Fact]
    public void Frames_are_acknowledged_at_w_or_t2_from_the_first_and_only_once_released()
    {
        Start();
        Enumerable.Range(0, 8).ToList().ForEach(number => Receive(I(number)));
        Expect();
        _station.Release(8);
        Expect(S(8));

        Receive(I(8));
        Tick(9);
        Receive(I(9));
        _station.Release(2);
        Expect();
        Tick(1);
        Expect(S(10));
    }

    [Fact]
    public void An_unacknowledged_frame_closes_at_t1_however_lively_the_peer()
    {
        Start();
        _station.SendInformation(_now);
        Tick(14.9);
        Receive(U(LinkFunction.TestAct));
        Assert.Contains("I-frame", Assert.Throws<ProtocolException>(() => Tick(0.1)).Message);
    }

    [Fact]
    public void Silence_brings_a_test_at_t3_and_an_unanswered_test_closes()
    {
        Tick(19.9);
        Expect();
        Tick(0.1);
        Expect(U(LinkFunction.TestAct));
        Receive(U(LinkFunction.TestCon));
        Tick(20);
        Expect(U(LinkFunction.TestAct));
        Tick(14.9);
        Expect();
        Assert.Contains("TESTFR", Assert.Throws<ProtocolException>(() => Tick(0.1)).Message);
    }

    [Fact]
    public void A_stop_is_confirmed_only_when_both_ends_have_acknowledged_and_keeps_the_counters()
    {
        Start();
        _station.SendInformation(_now);
        Receive(I(0));
        _station.Release(1);
        Receive(U(LinkFunction.StopAct));
        Assert.False(_station.CanSend);
        Expect(S(1));
        Receive(S(1));
        Expect(U(LinkFunction.StopCon));

        Start();
        Assert.Equal(new Frame(FrameFormat.Information, 1, 1), _station.SendInformation(_now));
    }

    [Fact]
    public void A_master_closes_when_its_start_is_not_confirmed()
    {
        var master = new LinkState(LinkRole.Controlling, new LinkParameters());
        master.RequestTransfer(start: true, _now);
        Assert.Contains("STARTDT", Assert.Throws<ProtocolException>(() => master.Tick(TimeSpan.FromSeconds(15))).Message);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(2, 12, 8)]
    [InlineData(3, 12, 12)]
    [InlineData(4, 32767, 100)]
    public void In_any_interleaving_each_frame_arrives_once_in_order_within_the_window(int seed, int k, int w)
    {
        const int Frames = 40_000;
        var random = new Random(seed);
        var parameters = new LinkParameters { K = k, W = w, T1 = TimeSpan.FromHours(48), T2 = TimeSpan.FromMilliseconds(50) };
        End[] ends = [new(new LinkState(LinkRole.Controlling, parameters)), new(new LinkState(LinkRole.Controlled, parameters))];
        ends[0].Link.RequestTransfer(start: true, _now);
        for (var step = 0; ends.Any(end => end.Acknowledged < Frames); step++, _now += TimeSpan.FromMilliseconds(1))
        {
            Assert.True(step < 100 * Frames, "The link has stalled.");
            var side = random.Next(2);
            var (end, peer) = (ends[side], ends[1 - side]);
            end.Link.Tick(_now);
            switch (random.Next(5))
            {
                case 0 when end.Link.CanSend && end.Sent < Frames:
                    peer.Inbox.Enqueue(end.Link.SendInformation(_now));
                    Assert.True(++end.Sent - end.Acknowledged <= k);
                    break;
                case 1 when end.Link.SendControl(_now) is { } control:
                    peer.Inbox.Enqueue(control);
                    break;
                case 2 or 3 when end.Inbox.TryDequeue(out var frame):
                    end.Acknowledged += end.Link.Receive(frame, _now);
                    Assert.True(end.Acknowledged <= peer.Released);
                    Assert.True(frame.Format != FrameFormat.Information || frame.SendNumber == end.Received++ % LinkState.Modulus);
                    break;
                case 4:
                    end.Link.Release(end.Received - end.Released);
                    end.Released = end.Received;
                    break;
            }
        }

        Assert.All(ends, end => Assert.Equal(Frames, end.Received));
    }

    private static Frame U(LinkFunction function) => new(FrameFormat.Unnumbered, Function: function);

    private static Frame S(int receiveNumber) => new(FrameFormat.Supervisory, ReceiveNumber: receiveNumber);

    private static Frame I(int sendNumber) => new(FrameFormat.Information, sendNumber);

    private int Receive(Frame frame) => _station.Receive(frame, _now);

    private void Tick(double seconds) => _station.Tick(_now += TimeSpan.FromMilliseconds(Math.Round(seconds * 1000)));

    private void Start()
    {
        Receive(U(LinkFunction.StartAct));
        Expect(U(LinkFunction.StartCon));
    }

    private void Expect(params Frame[] frames) =>
        Assert.Equal(frames, Enumerable.Range(0, 10).Select(_ => _station.SendControl(_now)).OfType<Frame>());

    private List<int> SendAll() =>
        [.. Enumerable.Range(0, 100).TakeWhile(_ => _station.CanSend).Select(_ => _station.SendInformation(_now).SendNumber)];

    private sealed class End(LinkState link)
    {
        public LinkState Link => link;

        public Queue<Frame> Inbox { get; } = new();

        public int Sent { get; set; }

        public int Acknowledged { get; set; }

        public int Received { get; set; }

        public int Released { get; set; }
    }
}
