using System.Buffers;
using Tdrc.Fep.Drivers.Udp;
using Tdrc.Fep.Links;
using Tdrc.Modbus;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Drivers;

/// <summary>Known octets, seeded properties and a bounded fuzz run, for Modbus and for frames of floats.</summary>
public sealed class DecoderTests
{
    private const int Trials = 20_000;

    private readonly Random _random = new(502);

    [Theory]
    [InlineData("Int16", "HighFirst", -2, "FFFE")]
    [InlineData("UInt16", "HighFirst", 65_534, "FFFE")]
    [InlineData("Int32", "HighFirst", -65_538, "FFFE FFFE")]
    [InlineData("UInt32", "LowFirst", 0x8001_0002, "0002 8001")]
    [InlineData("Float32", "HighFirst", 49.75, "4247 0000")]
    [InlineData("Float32", "LowFirst", 49.75, "0000 4247")]
    public void Values_lie_in_registers_as_devices_have_them(string type, string order, double value, string registers)
    {
        var format = new ValueFormat(Enum.Parse<DataType>(type), Enum.Parse<WordOrder>(order));
        ushort[] words = [.. registers.Split(' ').Select(word => Convert.ToUInt16(word, 16))];

        Assert.Equal(words, format.Encode(value));
        Assert.Equal(value, format.Decode(words));
    }

    [Fact]
    public void Any_registers_decode_to_a_value_that_encodes_to_them_and_no_value_wraps_around()
    {
        for (var trial = 0; trial < Trials; trial++)
        {
            var format = new ValueFormat((DataType)_random.Next(1, 6), (WordOrder)_random.Next(2));
            ushort[] words = [.. Enumerable.Range(0, format.Words).Select(_ => (ushort)_random.Next(1 << 16))];
            var value = format.Decode(words);
            Assert.Equal(double.IsFinite(value) ? words : null, format.Encode(value));

            var any = (_random.NextDouble() - 0.5) * Math.Pow(10, _random.Next(12));
            Assert.True(format.Encode(any) is not { } held || Math.Abs(format.Decode(held) - any) <= Math.Max(0.5, Math.Abs(any) * 1e-7));
        }
    }

    [Fact]
    public void Grouped_reads_cover_every_point_whole_and_nothing_else_within_the_limits()
    {
        static IEnumerable<(byte, Table, int)> Cells(Block block) =>
            Enumerable.Range(block.Address, block.Count).Select(address => (block.UnitId, block.Table, address));

        for (var trial = 0; trial < 50; trial++)
        {
            List<Block> points =
            [
                .. Enumerable.Range(0, _random.Next(1, 2000)).Select(_ =>
                    new Block((byte)_random.Next(2), (Table)_random.Next(3, 5), _random.Next(200), _random.Next(1, 3))),
            ];

            var reads = Block.Group(points);

            Assert.All(points, point => Assert.Contains(reads, read => read.Covers(point)));
            Assert.Equal(points.SelectMany(Cells).ToHashSet(), reads.SelectMany(Cells).ToHashSet());
            Assert.All(reads, read => Assert.InRange(read.Count, 1, 125));
        }

        var row = Enumerable.Range(0, 100).Select(index => new Block(1, Table.InputRegister, 2 * index, 2));
        Assert.Equal([124, 76], Block.Group(row).Select(read => read.Count));
    }

    [Fact]
    public void Frames_come_out_whole_wherever_the_stream_is_split()
    {
        List<Frame> frames = [.. Enumerable.Range(0, 200).Select(number => new Frame((ushort)number, 1, Octets(_random.Next(1, 254))))];
        byte[] stream = [.. frames.SelectMany(frame => frame.ToOctets())];
        List<Frame> read = [];
        for (int start = 0, end = 0; end < stream.Length;)
        {
            end = Math.Min(stream.Length, end + _random.Next(1, 300));
            var buffer = new ReadOnlySequence<byte>(stream, start, end - start);
            while (Frame.TryRead(ref buffer) is { } frame)
            {
                read.Add(frame);
            }

            start = end - (int)buffer.Length;
        }

        Assert.Equal(frames.Select(frame => frame.ToOctets()), read.Select(frame => frame.ToOctets()));
    }

    [Fact]
    public void A_damaged_Modbus_reply_is_refused_or_has_the_size_that_was_asked_for()
    {
        var (taken, refused) = (0, 0);
        for (var trial = 0; trial < 5 * Trials; trial++)
        {
            var block = new Block(1, (Table)_random.Next(1, 5), _random.Next(100), _random.Next(1, 20));
            var isWrite = block.IsWritable && _random.Next(3) == 0;
            var request = isWrite ? Pdu.Write(block, new ushort[_random.Next(1, 3)]) : Pdu.Read(block);
            var size = block.HoldsBits ? (block.Count + 7) / 8 : 2 * block.Count;
            var buffer = new ReadOnlySequence<byte>(
                Damage(new Frame(1, 1, isWrite ? request[..5] : [request[0], (byte)size, .. Octets(size)]).ToOctets()));
            try
            {
                if (Frame.TryRead(ref buffer) is { } frame)
                {
                    var reply = Pdu.ReadReply(request, frame.Pdu);
                    Assert.Equal(isWrite || reply.Exception is not null ? 0 : block.Count, reply.Words.Length);
                    taken++;
                }
            }
            catch (IOException)
            {
                refused++;
            }
        }

        Assert.True(taken > Trials && refused > Trials / 2, $"{taken} taken, {refused} refused");
    }

    [Fact]
    public void A_frame_of_floats_survives_the_wire_and_any_datagram_decodes_or_is_refused()
    {
        Assert.Equal(Hex("42470000 BF800000"), new FrameFormat(FloatType.Float32, ByteOrder.Big).Encode([49.75, -1]));
        Assert.Equal(Hex("000000000000F0BF"), new FrameFormat(FloatType.Float64, ByteOrder.Little).Encode([-1]));
        for (var trial = 0; trial < Trials; trial++)
        {
            var format = new FrameFormat((FloatType)_random.Next(2), (ByteOrder)_random.Next(2));
            double[] values = [.. Enumerable.Range(0, _random.Next(20)).Select(_ => BitConverter.Int64BitsToDouble(_random.NextInt64()))];
            Assert.Equal(values.Select(format.Nearest), format.Decode(format.Encode(values)));

            var datagram = Octets(_random.Next(64));
            var size = format.Type == FloatType.Float32 ? 4 : 8;
            Assert.Equal(datagram.Length % size == 0 ? datagram.Length / size : null, format.Decode(datagram)?.Length);
        }
    }

    [Fact]
    public void Reports_under_shared_time_tags_all_differ_for_the_history_and_stay_in_order()
    {
        var (ties, timeMs) = (new TieBreaker(), 0L);
        List<Sample> samples = [];
        for (var trial = 0; trial < Trials; trial++)
        {
            timeMs += _random.Next(4) / 3;
            var sample = new Sample { Tag = "x", TimeMs = timeMs, Value = _random.Next(2), Quality = (uint)_random.Next(2) };
            if (samples is not [.., var last] || (last.Value, last.Quality) != (sample.Value, sample.Quality))
            {
                ties.Place(sample);
                samples.Add(sample);
            }
        }

        Assert.Equal(samples.Count, samples.DistinctBy(sample => (sample.TimeMs, sample.Value)).Count());
        Assert.Equal(samples.Select(sample => sample.TimeMs).Order(), samples.Select(sample => sample.TimeMs));
    }

    private byte[] Octets(int count)
    {
        var octets = new byte[count];
        _random.NextBytes(octets);
        return octets;
    }

    private byte[] Damage(byte[] octets)
    {
        for (var left = _random.Next(3); left > 0; left--)
        {
            octets[_random.Next(octets.Length)] = (byte)_random.Next(_random.Next(2) == 0 ? 8 : 256);
        }

        return _random.Next(10) == 0 ? octets[.._random.Next(octets.Length)] : octets;
    }
}
