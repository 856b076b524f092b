using System.CommandLine;
using Microsoft.Extensions.Configuration;
using Tdrc.Cases;
using Tdrc.Hosting;

namespace Tdrc.Cli.Up;

/// <summary>The options of the commands that run the whole platform.</summary>
internal sealed class PlatformOptions(string dataDefault)
{
    private static readonly string[] Sections = ["Platform", "Gateway", "Fep", "Scada", "Ems", "Logging"];

    public Option<string> Data { get; } = new("--data")
    {
        Description = $"The folder for the database, certificates and saved state. Default: {dataDefault}.",
        HelpName = "DIR",
    };

    public Option<string> Database { get; } = new("--db")
    {
        Description = "PostgreSQL in place of SQLite: postgres://USER:PASSWORD@HOST:PORT/DATABASE.",
        HelpName = "URL",
    };

    public Option<string> Mqtt { get; } = new("--mqtt")
    {
        Description = "A broker in place of the embedded one: mqtts://[USER:PASSWORD@]HOST[:PORT], or mqtt:// for no TLS.",
        HelpName = "URL",
    };

    public Option<string[]> Config { get; } = new("--config")
    {
        Description = "A service's setting, such as Ems:Approval=operator. May repeat.",
        HelpName = "Section:Key=value",
    };

    public void AddTo(Command command)
    {
        command.Add(Data);
        command.Add(Database);
        command.Add(Mqtt);
        command.Add(Config);
    }

    /// <summary>The <c>TDRC_</c> variables, and over them <c>--config</c>.</summary>
    public IReadOnlyList<(string Key, string? Value)> Settings(ParseResult parsed) =>
    [
        .. new ConfigurationBuilder().AddEnvironmentVariables("TDRC_").Build().AsEnumerable().Select(pair => (pair.Key, pair.Value)),
        .. (parsed.GetValue(Config) ?? []).Select(ReadSetting),
    ];

    /// <param name="settings">The command's own, which win over the user's.</param>
    public PlatformPlan Plan(ParseResult parsed, GridCase grid, string dataFolder, params IEnumerable<(string Key, string? Value)> settings)
    {
        if (parsed.GetValue(Mqtt) is { } url)
        {
            _ = MqttAddress.Parse(url, Mqtt.Name);
        }

        if (parsed.GetValue(Database) is { } database)
        {
            _ = Scada.Storage.PostgresAddress.Parse(database, passwordFile: null, Database.Name);
        }

        return new PlatformPlan(grid, dataFolder)
        {
            DatabaseUrl = parsed.GetValue(Database),
            MqttUrl = parsed.GetValue(Mqtt),
            Settings = [.. Settings(parsed), .. settings],
        };
    }

    private (string, string?) ReadSetting(string text)
    {
        if (text.Split('=', 2) is not [var key, var value] || key.Split(':') is not [var section, _, ..])
        {
            throw new InputException(Config.Name, "", $"{Spelling.Quote(text.Split('=')[0])} does not have the form Section:Key=value.");
        }

        return Sections.Contains(section, StringComparer.OrdinalIgnoreCase)
            ? (key, value)
            : throw new InputException(
                Config.Name, "", $"there is no section {Spelling.Quote(section)}; there are {string.Join(", ", Sections)}.");
    }
}
