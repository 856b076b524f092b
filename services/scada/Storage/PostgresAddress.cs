using Microsoft.AspNetCore.WebUtilities;
using Npgsql;
using Tdrc.Cases;

namespace Tdrc.Scada.Storage;

/// <summary>Reads a postgres:// URL or an Npgsql connection string. No message repeats the text, which may hold a password.</summary>
internal static class PostgresAddress
{
    /// <summary>libpq's names for the URL parameters that Npgsql calls otherwise.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
    };

    public static NpgsqlConnectionStringBuilder Parse(string text, string? passwordFile, string setting)
    {
        NpgsqlConnectionStringBuilder address;
        try
        {
            var isUrl = text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
                || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
            address = isUrl ? FromUrl(new Uri(text)) : new NpgsqlConnectionStringBuilder(text);
            ArgumentException.ThrowIfNullOrEmpty(address.Host);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new InputException(setting, "", "expected postgres://USER:PASSWORD@HOST:PORT/DATABASE or an Npgsql connection string");
        }

        if (!string.IsNullOrEmpty(passwordFile))
        {
            try
            {
                address.Password = File.ReadAllText(passwordFile).TrimEnd('\r', '\n');
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new InputException(passwordFile, "", $"cannot read the database's password: {error.Message}");
            }
        }

        // Npgsql would look for Kerberos first, and complain on every machine that has none.
        if (!address.ShouldSerialize("GSS Encryption Mode"))
        {
            address.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        // A day's trend is megabytes of rows, which the default would read 8 kB at a time.
        if (!address.ShouldSerialize("Read Buffer Size"))
        {
            address.ReadBufferSize = 64 * 1024;
        }

        return address;
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/'));
        var address = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            Database = database.Length > 0 ? database : null,
        };
        foreach (var (key, value) in QueryHelpers.ParseQuery(url.Query))
        {
            address[Keywords.GetValueOrDefault(key, key)] =
                key == "sslmode" ? value.ToString().Replace("-", "", StringComparison.Ordinal) : value.ToString();
        }

        return address;
    }
}
