using System.CommandLine;
using System.Security.Cryptography;
using Tdrc.Cases;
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
        var json = CaseOptions.JsonOption();
        Add(folder);
        Add(hosts);
        Add(json);
        SetAction(parsed =>
        {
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
        // The database takes its password when it is first made, so the one in its folder must never change.
        var database = Of(ServiceNames.Database);
        if (!File.Exists(database.PathOf(PasswordFile)))
        {
            database.Write(PasswordFile, RandomNumberGenerator.GetHexString(48, lowercase: true));
        }

        Of(ServiceNames.Scada).Write(PasswordFile, File.ReadAllText(database.PathOf(PasswordFile)));
        return secrets;
    }
}
