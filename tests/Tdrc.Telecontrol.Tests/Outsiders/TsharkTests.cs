using Tdrc.Iec104;
using Tdrc.Telecontrol.Tests.Stack;

namespace Tdrc.Telecontrol.Tests.Outsiders;

public sealed class TsharkTests
{
    [Theory]
    [InlineData("iec104.pcap", 91)]
    [InlineData("certlv_read.pcapng", 162)]
    public async Task Every_frame_of_a_public_capture_decodes_as_tshark_decodes_it(string name, int asdus)
    {
        var frames = await Tshark.AssertAgreesAsync(ReferenceData.PathOf($"captures/{name}"));

        Assert.Equal(asdus, frames.Count(frame => frame.Asdu is not null));
    }

    [Fact]
    public async Task Tshark_reads_every_type_as_we_meant_it()
    {
        using var folder = new TempFolder();
        var random = new Random(5);
        var asdus = Enum.GetValues<TypeId>().SelectMany(type => new[] { Samples.Any(random, type), Samples.Any(random, type) }).ToList();
        var pieces = asdus.Select(
            (asdu, number) => (false, Samples.Framed(new Frame(FrameFormat.Information, number), Samples.Encode(asdu))));

        var frames = await Tshark.AssertAgreesAsync(await Tshark.CaptureAsync(folder, pieces));

        Assert.Equal(asdus.SelectMany(asdu => asdu.Objects), frames.SelectMany(frame => frame.Asdu!.Objects));
    }
}
