using Tdrc.Cases;

namespace Tdrc.Cli.Up;

/// <summary>What to run <see cref="Platform"/> on.</summary>
internal sealed record PlatformPlan(GridCase Case, string DataFolder)
{
    /// <summary>PostgreSQL; null for SQLite in the data folder.</summary>
    public string? DatabaseUrl { get; init; }

    /// <summary>An outside broker; null for the embedded one.</summary>
    public string? MqttUrl { get; init; }

    /// <summary>The services' settings, such as <c>("Gateway:Speed", "60")</c>. Later ones win; null values are left out.</summary>
    public IReadOnlyList<(string Key, string? Value)> Settings { get; init; } = [];
}
