using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Tdrc.Cases;

namespace Tdrc.Simulation;

/// <summary>The saved format: the state, with digests that tell another case's state and a damaged one from a sound one.</summary>
internal sealed record SavedSimulation(int Version, string Equipment, string Checksum, JsonElement State)
{
    private const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    /// <summary>Release 0.1.0 saved only the digest.</summary>
    public Inventory Inventory { get; init; } = Inventory.Unknown;

    public static string Write(GridCase grid, SimulationState state)
    {
        var body = JsonSerializer.SerializeToElement(state, Json);
        var saved = new SavedSimulation(CurrentVersion, EquipmentOf(grid), Digest(body), body) { Inventory = Inventory.Of(grid) };
        return JsonSerializer.Serialize(saved, Json);
    }

    public static SavedSimulation Read(string json, string source)
    {
        InputException Refusal(string cause) => new(source, "", cause);
        try
        {
            return JsonSerializer.Deserialize<SavedSimulation>(json, Json) switch
            {
                { Version: > CurrentVersion } saved =>
                    throw Refusal($"saved in format {saved.Version} by a later release; this one reads format {CurrentVersion}"),
                not { Version: CurrentVersion, State.ValueKind: JsonValueKind.Object } => throw Refusal("not a saved simulation"),
                var saved when saved.Checksum != Digest(saved.State) =>
                    throw Refusal("the saved simulation is damaged: its checksum differs"),
                var saved => saved,
            };
        }
        catch (JsonException fault)
        {
            throw new InputException(source, $"line {fault.LineNumber + 1}", "not a saved simulation, or one that is cut short");
        }
    }

    public bool HasEquipmentOf(GridCase grid) => Equipment == EquipmentOf(grid);

    public bool HasServiceStatesOf(GridCase grid) =>
        Inventory.Branches.Length == 0 || Inventory.Branches.SequenceEqual(Inventory.Of(grid).Branches);

    public SimulationState ReadState() => State.Deserialize<SimulationState>(Json)!;

    // Identities only, so that a run resumes after an edit of costs, ratings or records.
    private static string EquipmentOf(GridCase grid) => Digest(new
    {
        Buses = grid.Network.Buses.Select(bus => bus.Id),
        Branches = grid.Network.Branches.Select(branch => new { branch.FromBus, branch.ToBus }),
        Units = grid.Units.Select(unit => new { unit.Id, unit.Bus }),
        Farms = grid.Farms.Select(farm => new { farm.Id, farm.Bus }),
    }) + string.Concat(grid.Plants.Where(plant => plant.IsFlexible).Select(plant => Digest(new { plant.Element, plant.Bus })));

    private static string Digest<T>(T value) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(value, Json))));
}
