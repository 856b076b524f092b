using System.Diagnostics;
using YamlDotNet.Serialization;
using YamlDotNet.Serialization.NamingConventions;

namespace Tdrc.Testing;

/// <summary>deploy/docker-compose.yml as docker-compose 1.29 validates and resolves it.</summary>
internal sealed class ComposeFile
{
    public Dictionary<string, ComposeService> Services { get; init; } = [];

    /// <param name="variables">What a user would set before <c>docker compose up</c>.</param>
    public static async Task<ComposeFile> ReadAsync(string? overrideFile = null, params IEnumerable<(string Name, string Value)> variables)
    {
        string[] overrides = overrideFile is null ? [] : ["-f", overrideFile];
        var start = new ProcessStartInfo(Peer.Require("docker-compose"), ["-f", "docker-compose.yml", .. overrides, "config"])
        {
            WorkingDirectory = Repository.PathOf("deploy"),
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        var yaml = new DeserializerBuilder().WithNamingConvention(UnderscoredNamingConvention.Instance).IgnoreUnmatchedProperties().Build();
        return yaml.Deserialize<ComposeFile>(await ChildProcess.CheckAsync(start));
    }
}

internal sealed class ComposeService
{
    public string Image { get; init; } = "";

    public string PullPolicy { get; init; } = "";

    public string User { get; init; } = "";

    public ComposeBuild? Build { get; init; }

    public List<string> Command { get; init; } = [];

    public List<string> Profiles { get; init; } = [];

    public Dictionary<string, string> Environment { get; init; } = [];

    /// <summary>Each as SOURCE:TARGET:MODE.</summary>
    public List<string> Volumes { get; init; } = [];

    public List<string> Ports { get; init; } = [];

    public ComposeHealthCheck? Healthcheck { get; init; }
}

internal sealed class ComposeBuild
{
    public string Target { get; init; } = "";
}

internal sealed class ComposeHealthCheck
{
    public List<string> Test { get; init; } = [];
}
