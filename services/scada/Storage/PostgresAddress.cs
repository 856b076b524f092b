using Npgsql;
using Tdrc.Cases;

namespace Tdrc.Scada.Storage;

/// <summary>Reads a postgres:// URL or an Npgsql connection string. No message repeats the text, which may hold a password.</summary>
internal static class PostgresAddress
{
    public static NpgsqlConnectionStringBuilder Parse(string text, string? passwordFile, string setting)
    {
        NpgsqlConnectionStringBuilder address;
        try
        {
            var isUrl = text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
                || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
            address = isUrl ? LibpqUrl.Parse(text, setting) : new NpgsqlConnectionStringBuilder(text);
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

        // Npgsql checks a server's role only where it has several hosts to choose from.
        if (address.TargetSessionAttributes is not (null or "any") && !address.Host.Contains(','))
        {
            var host = Uri.CheckHostName(address.Host) == UriHostNameType.IPv6 ? $"[{address.Host}]:{address.Port}" : address.Host;
            address.Host = $"{host},{host}";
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
}
