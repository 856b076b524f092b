using System.Text.Json;
using Tdrc.Cases;
using Tdrc.Hosting;

namespace Tdrc.Fep.Spooling;

/// <summary>What a spool remembers besides its batches.</summary>
/// <param name="StoredThrough">SCADA has every batch up to this one. It may lag after a crash, which only sends some again.</param>
/// <param name="StationLost">The RTU's own count of losses when it was last heard; <paramref name="Lost"/> includes its increases.</param>
internal sealed record SpoolState(int Version = 1, ulong StoredThrough = 0, long Lost = 0, long StationLost = 0, long StationLostMs = 0)
{
    private const string FileName = "spool.json";

    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static SpoolState Read(DataFolder folder, Action<string> warn)
    {
        var path = folder.PathOf(FileName);
        try
        {
            var state = File.Exists(path) ? JsonSerializer.Deserialize<SpoolState>(File.ReadAllBytes(path), Json) : new SpoolState();
            return state is { Version: 1 } ? state
                : throw new InputException(path, "", "a later release wrote this file; run that release, or delete the file.");
        }
        catch (JsonException)
        {
            warn($"{path} is damaged and is begun anew: only the count of lost samples goes with it");
            return new SpoolState();
        }
    }

    public void Write(DataFolder folder) => folder.Write(FileName, JsonSerializer.SerializeToUtf8Bytes(this, Json));
}
