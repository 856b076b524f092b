using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary>A name for all that a result depends on, so that a stored one is used only for the same input.</summary>
internal static class Fingerprint
{
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters =
        {
            new As<StudySettings, IReadOnlyDictionary<string, string>>(StudyKeys.Values),
            new As<TimeSeries, string>(OfSeries),
        },
    };

    /// <param name="input">Its public properties count.</param>
    public static string Of<T>(T input) => Hash(JsonSerializer.SerializeToUtf8Bytes(input, Json));

    /// <summary>As <see cref="Of"/>, and another in each release, which may give another result.</summary>
    public static string OfRun<T>(T input) => Of(new { typeof(Fingerprint).Assembly.GetName().Version, input });

    /// <summary>The case's data, wherever its folder lies and whatever that is called.</summary>
    public static string OfCase(GridCase grid) => Of(grid with { Name = "", Notes = [] });

    private static string OfSeries(TimeSeries series) => Of(new
    {
        series.Start,
        series.Step,
        series.Names,
        Columns = series.Names.Select((_, column) => Hash(MemoryMarshal.AsBytes(series.Column(column)))),
    });

    private static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes).AsSpan(0, 16));

    private sealed class As<T, TWritten>(Func<T, TWritten> convert) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, convert(value), options);
    }
}
