using System.Buffers;
using System.CommandLine;
using Tdrc.Cases;
using Tdrc.Iec104;

namespace Tdrc.Cli;

internal static class DecodeCommand
{
    private const string Source = "HEX";

    public static Command Create(Terminal terminal)
    {
        var hex = new Argument<string[]>(Source)
        {
            Description = "Whole frames, such as 68 04 07 00 00 00.",
            Arity = ArgumentArity.OneOrMore,
        };
        var (zone, json) = (Iec104Command.ZoneOption(), Iec104Command.JsonOption());
        var command = new Command("decode", "Decodes frames from hexadecimal text.") { hex, zone, json };
        command.SetAction(parsed =>
        {
            var frames = Decode(Octets(string.Join(' ', parsed.GetRequiredValue(hex))), Iec104Command.Zone(parsed.GetValue(zone)));
            if (parsed.GetValue(json))
            {
                terminal.WriteJson(frames);
            }
            else
            {
                frames.ForEach(frame => Print(frame, terminal.Out));
            }

            return ExitCode.Done;
        });
        return command;
    }

    // As Wireshark, C source and logs write octets: joined, or parted by spaces, colons, commas or dashes, with or without 0x.
    private static byte[] Octets(string text)
    {
        List<byte> octets = [];
        foreach (var word in text.Split([' ', '\t', '\r', '\n', ':', ',', '-'], StringSplitOptions.RemoveEmptyEntries))
        {
            var digits = word.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? word[2..] : word;
            octets.AddRange(digits.Length > 0 && digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit)
                ? Convert.FromHexString(digits)
                : throw new InputException(
                    Source, $"octet {octets.Count + 1}", $"{Spelling.Quote(word)} is not pairs of hexadecimal digits."));
        }

        return octets.Count > 0 ? [.. octets] : throw new InputException(Source, "", "there are no octets.");
    }

    private static List<FrameView> Decode(byte[] octets, TimeZoneInfo zone)
    {
        List<FrameView> frames = [];
        for (var rest = new ReadOnlySequence<byte>(octets); !rest.IsEmpty;)
        {
            var place = $"frame {frames.Count + 1}, at octet {octets.Length - rest.Length + 1}";
            try
            {
                frames.Add(Frame.TryRead(ref rest, out var frame, out var asdu)
                    ? FrameView.Of(frame, frame.Format == FrameFormat.Information ? AsduCodec.Decode(asdu, zone) : null)
                    : throw new ProtocolException($"the frame is cut short after {rest.Length} octets"));
            }
            catch (ProtocolException fault)
            {
                throw new InputException(Source, place, $"{fault.Message}.");
            }
        }

        return frames;
    }

    private static void Print(FrameView frame, TextWriter output)
    {
        output.WriteLine(frame.Format switch
        {
            "U" => $"U  {frame.Function}",
            "S" => $"S  N(R) {frame.ReceiveNumber}",
            _ => $"I  N(S) {frame.SendNumber}  N(R) {frame.ReceiveNumber}  type {frame.TypeId} ({frame.TypeName})  "
                + $"cause {frame.Cause} ({frame.CauseName})"
                + $"{(frame.Negative == true ? " negative" : "")}{(frame.Test == true ? " test" : "")}  "
                + $"common address {frame.CommonAddress}",
        });
        foreach (var item in frame.Objects)
        {
            output.WriteLine($"   IOA {item.Ioa}  {item.ValueText()}  {item.Remarks()}".TrimEnd());
        }
    }

    /// <summary>What a frame's format does not have is null.</summary>
    private sealed record FrameView(string Format, int? SendNumber = null, int? ReceiveNumber = null, string? Function = null)
    {
        public int? TypeId { get; init; }

        public string? TypeName { get; init; }

        public int? Cause { get; init; }

        public string? CauseName { get; init; }

        public bool? Negative { get; init; }

        public bool? Test { get; init; }

        public int? Originator { get; init; }

        public int? CommonAddress { get; init; }

        public IReadOnlyList<ObjectView> Objects { get; init; } = [];

        public static FrameView Of(Frame frame, Asdu? asdu) =>
            frame.Format == FrameFormat.Unnumbered ? new FrameView("U", Function: NameOf(frame.Function))
            : asdu is null ? new FrameView("S", ReceiveNumber: frame.ReceiveNumber)
            : new FrameView("I", frame.SendNumber, frame.ReceiveNumber)
            {
                TypeId = (int)asdu.Type,
                TypeName = asdu.Type.IsKnown() ? EnumText.Of(asdu.Type) : "not decoded",
                Cause = (int)asdu.Cause,
                CauseName = NameOf(asdu.Cause),
                Negative = asdu.IsNegative,
                Test = asdu.IsTest,
                Originator = asdu.Originator,
                CommonAddress = asdu.CommonAddress,
                Objects = [.. asdu.Objects.Select(item => ObjectView.Of(asdu.Type, item))],
            };

        private static string NameOf(Cause cause) => (int)cause switch
        {
            > 20 and <= 36 => $"interrogated-group-{(int)cause - 20}",
            > 37 and <= 41 => $"counters-group-{(int)cause - 37}",
            _ => Enum.IsDefined(cause) ? EnumText.Of(cause) : "reserved",
        };

        private static string NameOf(LinkFunction function) => function switch
        {
            LinkFunction.StartAct => "STARTDT act",
            LinkFunction.StartCon => "STARTDT con",
            LinkFunction.StopAct => "STOPDT act",
            LinkFunction.StopCon => "STOPDT con",
            LinkFunction.TestAct => "TESTFR act",
            _ => "TESTFR con",
        };
    }
}
