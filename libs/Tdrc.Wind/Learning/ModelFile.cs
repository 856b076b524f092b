using System.IO.Compression;
using System.Text.Json;
using Tdrc.Cases;

namespace Tdrc.Wind;

internal sealed record KnownFarm(string Id, double CapacityMw, FarmKind Kind)
{
    public static KnownFarm Of(Farm farm) => new(farm.Id, farm.CapacityMw, farm.Kind);
}

internal sealed record ModelContent(
    KnownFarm[] Farms, TimeSpan Step, TimeSpan MeasuredHistory, bool UsesProvider, Folds Folds, Member[] Members);

/// <summary>A model on disk: a header line with the format's version, then JSON in gzip, whose checksum shows damage.</summary>
internal static class ModelFile
{
    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The weights mean nothing without their features, so a change to <see cref="Situation"/> needs a new version.</summary>
    private static ReadOnlySpan<byte> Header => "tdrc wind model 1\n"u8;

    public static void Write(ModelContent content, Stream stream)
    {
        stream.Write(Header);
        using var packed = new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true);
        JsonSerializer.Serialize(packed, content, Json);
    }

    public static ModelContent Read(Stream stream)
    {
        Span<byte> header = stackalloc byte[Header.Length];
        if (stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) < header.Length || !header.SequenceEqual(Header))
        {
            throw new InvalidDataException("This is not a wind model in a format that this release reads.");
        }

        try
        {
            using var packed = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
            return JsonSerializer.Deserialize<ModelContent>(packed, Json) ?? throw new JsonException();
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException("The wind model is damaged.", fault);
        }
    }
}
