using System.CommandLine;
using System.Security.Cryptography;
using Microsoft.Extensions.Configuration;
using Tdrc.Cases;
using Tdrc.Gateway;
using Tdrc.Gateway.Simulation;
using Tdrc.Hosting;

namespace Tdrc.Cli.Setup;

/// <summary>
/// The first-start step for services that run as separate processes. Running it again changes nothing that is still good.
/// </summary>
internal sealed class SetupCommand : Command
{
    private const string PasswordFile = "database-password";

    public SetupCommand(Terminal terminal)
        : base("setup", "Make the certificates, the database password and Mosquitto's access list, in a folder for each service.")
    {
        var folder = new Argument<string>("DIR") { Description = "The folder for the secrets." };
        var hosts = new Option<string[]>(
            "--host")
        { Description = "Another name or address for the certificates. May repeat.", HelpName = "NAME" };
        var check = new Option<bool>("--check")
        {
            Description = "Also check that the case in the TDRC_ variables can be read, and can go on from the saved run.",
        };
        var json = CaseOptions.JsonOption();
        Add(folder);
        Add(hosts);
        Add(check);
        Add(json);
        SetAction(parsed =>
        {
            if (parsed.GetValue(check))
            {
                CheckCase(terminal);
            }

            var secrets = Write(parsed.GetRequiredValue(folder), parsed.GetValue(hosts) ?? []);
            if (parsed.GetValue(json))
            {
                terminal.WriteJson(new { Folder = secrets.Path, ServiceNames.Identities });
            }
            else
            {
                terminal.Out.WriteLine(
                    $"The secrets are in {secrets.Path}. Give each service its own folder, and none of them `authority`.");
            }
        });
    }

    /// <summary>A service that refuses to start is restarted by its container engine for ever, where this step fails once.</summary>
    private static void CheckCase(Terminal terminal)
    {
        var variables = new ConfigurationBuilder().AddEnvironmentVariables("TDRC_").Build();
        var platform = SettingsReader.Read<PlatformSettings>(variables, PlatformSettings.Section);
        var gateway = SettingsReader.Read<GatewaySettings>(variables, GatewaySettings.Section);
        var grid = CaseFolder.Load(platform.Case, platform.Set.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        if (platform.Clock == ClockSource.Gateway)
        {
            new RunStart(grid, gateway, platform, TimeProvider.System.GetUtcNow(), terminal.Error.WriteLine).Check();
        }
    }

    private static DataFolder Write(string path, string[] hosts)
    {
        if (hosts.FirstOrDefault(host => Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } bad)
        {
            throw new InputException("--host", "", $"{Spelling.Quote(bad)} is neither a host name nor an IP address.");
        }

        var secrets = new DataFolder(path);
        CertificateAuthority.Ensure(secrets.Path, TimeProvider.System, hosts);
        DataFolder Of(string identity) => new(secrets.PathOf(identity));

        Of(ServiceNames.Broker).Write("acl", MosquittoAccess.List());
        // The database takes its password when it is first made, so it must never change. Either copy restores the other.
        DataFolder[] holders = [Of(ServiceNames.Database), Of(ServiceNames.Scada)];
        var copies = Array.ConvertAll(holders, ReadPassword);
        var password = copies[1].StartsWith(copies[0], StringComparison.Ordinal) ? copies[1] : copies[0];
        if (password.Length == 0)
        {
            password = RandomNumberGenerator.GetHexString(48, lowercase: true);
        }

        Array.ForEach(holders, holder => holder.Write(PasswordFile, password));
        return secrets;
    }

    private static string ReadPassword(DataFolder folder) =>
        File.Exists(folder.PathOf(PasswordFile)) ? File.ReadAllText(folder.PathOf(PasswordFile)) : "";
}
