using System.Buffers;
using System.Globalization;
using Tdrc.Iec104;

namespace Tdrc.Telecontrol.Tests.Stack;

public sealed class CodecTests
{
    private static readonly TimeZoneInfo Berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");

    [Theory]
    [InlineData("01 01 03 00 0A00 010000 81", 1, Quality.Invalid)]
    [InlineData("03 01 03 00 0A00 010000 42", 2, Quality.NotTopical)]
    [InlineData("05 01 03 00 0A00 010000 7F 01", -1, Quality.Overflow)]
    [InlineData("07 01 03 00 0A00 010000 010000FF 10", 4278190081, Quality.Blocked)]
    [InlineData("09 01 03 00 0A00 010000 00C0 20", -0.5, Quality.Substituted)]
    [InlineData("0B 01 03 00 0A00 010000 FEFF 00", -2, Quality.Good)]
    [InlineData("0D 01 03 00 0A00 010000 00004842 00", 50, Quality.Good)]
    [InlineData("0F 01 25 00 0A00 010000 FFFFFFFF 85", -1, Quality.Invalid)]
    [InlineData("15 01 01 00 0A00 010000 0040", 0.5, Quality.Good)]
    public void Known_octets_give_their_value_and_come_back_the_same(string hex, double value, Quality quality)
    {
        var asdu = AsduCodec.Decode(Hex(hex), TimeZoneInfo.Utc);

        Assert.Equal(
            (10, 1, value, quality), (asdu.CommonAddress, asdu.Objects[0].Address, asdu.Objects[0].Value, asdu.Objects[0].Quality));
        Assert.Equal(Hex(hex), Samples.Encode(asdu));
    }

    [Fact]
    public void Any_ASDU_of_any_type_survives_the_wire_in_any_zone()
    {
        var random = new Random(1);
        TimeZoneInfo[] zones = [TimeZoneInfo.Utc, Berlin, TimeZoneInfo.FindSystemTimeZoneById("Australia/Sydney")];
        for (var round = 0; round < 3000; round++)
        {
            var (sent, zone) = (Samples.Any(random), zones[round % zones.Length]);

            var received = AsduCodec.Decode(Samples.Encode(sent, zone), zone);

            Assert.True(sent.Objects.SequenceEqual(received.Objects), $"round {round}, type {sent.Type}");
            Assert.Equal(sent, received with { Objects = sent.Objects, Received = default });
        }
    }

    [Fact]
    public void Frames_are_reassembled_wherever_they_are_split_or_joined()
    {
        var random = new Random(2);
        Frame[] frames =
        [
            new(FrameFormat.Information, 32767, 1),
            new(FrameFormat.Supervisory, 0, 9),
            new(FrameFormat.Information, 0, 32767),
        ];
        byte[][] asdus = [Samples.Encode(Samples.Any(random)), [], Samples.Encode(Samples.Any(random))];
        byte[] stream = [.. frames.Zip(asdus, Samples.Framed).SelectMany(octets => octets)];
        for (var split = 0; split <= stream.Length; split++)
        {
            var (head, tail) = (new Segment(stream[..split], 0), new Segment(stream[split..], split));
            var early = Samples.DecodeAll(stream[..split]).Select(entry => entry.Frame).ToList();
            var rest = new ReadOnlySequence<byte>(head.Before(tail), 0, tail, tail.Memory.Length);

            Assert.Equal(frames[..early.Count], early);
            foreach (var (expected, octets) in frames.Zip(asdus))
            {
                Assert.True(Frame.TryRead(ref rest, out var frame, out var asdu) && frame == expected && asdu.SequenceEqual(octets));
            }
        }
    }

    [Fact]
    public void Damaged_and_random_octets_give_a_value_or_a_protocol_error_and_nothing_else()
    {
        var random = new Random(3);
        var (decoded, refused) = (0, 0);
        for (var round = 0; round < 20_000; round++)
        {
            var octets = Samples.Framed(new Frame(FrameFormat.Information), Samples.Encode(Samples.Any(random)));
            random.NextBytes(octets.AsSpan(round % 8 == 0 ? random.Next(14) % octets.Length : octets.Length));
            for (var damage = random.Next(3); damage >= 0; damage--)
            {
                octets[random.Next(octets.Length)] = (byte)random.Next(256);
            }

            try
            {
                var rest = new ReadOnlySequence<byte>(octets);
                if (Frame.TryRead(ref rest, out var frame, out var asdu) && frame.Format == FrameFormat.Information)
                {
                    Assert.Equal(asdu.Length, Samples.Encode(AsduCodec.Decode(asdu, round % 2 == 0 ? Berlin : TimeZoneInfo.Utc)).Length);
                    decoded++;
                }
            }
            catch (ProtocolException)
            {
                refused++;
            }
        }

        Assert.True(decoded > 5000 && refused > 1000, $"{decoded} decoded, {refused} refused");
    }

    [Theory]
    [InlineData("69 04 07000000", "starts with 0x68")]
    [InlineData("68 03 070000", "length is 4 to 253")]
    [InlineData("68 FE", "length is 4 to 253")]
    [InlineData("68 04 0F000000", "no U-frame function")]
    [InlineData("68 05 01000000 00", "length is 4, not 5")]
    [InlineData("68 04 00000000", "6 to 249 octets")]
    [InlineData("68 0E 00000000 01 FF 03 00 0100 010000 01", "127 objects of type 1 take 130 octets")]
    [InlineData("68 0F 00000000 01 82 03 00 0100 FFFFFF 01 01", "past the last address")]
    public void What_is_no_frame_is_refused_with_its_cause(string hex, string cause) =>
        Assert.Contains(cause, Assert.Throws<ProtocolException>(() => Samples.DecodeAll(Hex(hex))).Message);

    [Fact]
    public void A_sequence_stops_at_127_objects_although_more_would_fit()
    {
        Assert.Equal(
            (127, 60, 16),
            (TypeId.SinglePoint.Capacity(isSequence: true), TypeId.SinglePoint.Capacity(), TypeId.TimedShortFloat.Capacity()));
        var tooMany = new Asdu(
            TypeId.SinglePoint, Cause.Interrogated, 1, [.. Enumerable.Range(1, 128).Select(ioa => new InformationObject(ioa))]);
        Assert.Throws<ArgumentException>(() => Samples.Encode(tooMany with { IsSequence = true }));
    }

    [Theory]
    [InlineData(TypeId.SinglePoint, 0, Quality.Overflow, "00")]
    [InlineData(TypeId.DoublePoint, 2, Quality.Overflow, "02")]
    [InlineData(TypeId.Scaled, 40_000, Quality.Good, "FF7F 01")]
    [InlineData(TypeId.Normalised, double.NaN, Quality.Good, "0000 80")]
    public void Overflow_is_flagged_where_there_is_a_bit_for_it_and_never_changes_a_state(
        TypeId type, double value, Quality quality, string hex) =>
        Assert.Equal(Hex(hex), Samples.Encode(new Asdu(type, Cause.Spontaneous, 1, [new(1, value, quality)]))[9..]);

    [Theory]
    [InlineData("2024-01-15T11:00:00Z", "0000 00 0C 2F 01 18")]
    [InlineData("2024-07-14T10:00:01.5Z", "DC05 00 8C EE 07 18")]
    [InlineData("2024-10-27T00:30:00Z", "0000 1E 82 FB 0A 18")]
    [InlineData("2024-10-27T01:30:00Z", "0000 1E 02 FB 0A 18")]
    public void A_time_tag_is_local_with_the_summer_bit_also_in_the_hour_that_repeats(string utc, string hex)
    {
        var time = DateTimeOffset.Parse(utc, CultureInfo.InvariantCulture);
        var octets = new byte[TimeTagCodec.Octets];

        TimeTagCodec.Write(octets, time, TimeQuality.Good, Berlin);

        Assert.Equal(Hex(hex), octets);
        Assert.Equal(time, TimeTagCodec.Read(octets, Berlin).Time);
    }

    [Fact]
    public void A_missing_summer_bit_shifts_nothing_and_a_tag_that_is_no_date_is_invalid()
    {
        Assert.Equal(new DateTimeOffset(2024, 7, 14, 10, 0, 0, TimeSpan.Zero), TimeTagCodec.Read(Hex("0000 00 0C 0E 07 18"), Berlin).Time);
        Assert.Equal((null, TimeQuality.Invalid), TimeTagCodec.Read(Hex("0000 00 0C 1E 02 18"), Berlin));
    }

    [Theory]
    [InlineData("rtu7", "rtu7:2404", false)]
    [InlineData("localhost:1", "localhost:1", true)]
    [InlineData("::1", "[::1]:2404", true)]
    [InlineData("[::1]:5", "[::1]:5", true)]
    [InlineData("127.0.0.1.example:5", "127.0.0.1.example:5", false)]
    [InlineData("rtu7:0", null, null)]
    [InlineData("rtu7:65536", null, null)]
    [InlineData("tcp://rtu7", null, null)]
    [InlineData("", null, null)]
    public void Addresses_are_read_as_people_write_them(string text, string? expected, bool? isLoopback)
    {
        Assert.Equal(expected is not null, StationAddress.TryParse(text, StationAddress.PlainPort, out var address));
        Assert.Equal((expected, isLoopback), (address?.ToString(), address?.IsLoopback));
    }

    private sealed class Segment : ReadOnlySequenceSegment<byte>
    {
        public Segment(byte[] octets, long start) => (Memory, RunningIndex) = (octets, start);

        public Segment Before(Segment next)
        {
            Next = next;
            return this;
        }
    }
}
