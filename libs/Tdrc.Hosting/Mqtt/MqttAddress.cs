using Tdrc.Cases;

namespace Tdrc.Hosting;

/// <summary>Where the broker is and how to sign in to it. As text it leaves the password out.</summary>
public sealed record MqttAddress(string Host, int Port, bool UsesTls, string? User, string? Password)
{
    /// <param name="source">The flag or setting that gave the URL, for the message if it is wrong.</param>
    public static MqttAddress Parse(string url, string source)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("mqtt" or "mqtts") || uri.Host.Length == 0)
        {
            throw new InputException(source, "", "it must have the form mqtts://[user:password@]host[:port], or mqtt:// for no TLS.");
        }

        var usesTls = uri.Scheme == "mqtts";
        string[] credentials = uri.UserInfo.Length == 0 ? [] : [.. uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var port = uri.Port > 0 ? uri.Port : usesTls ? 8883 : 1883;
        return new MqttAddress(uri.IdnHost, port, usesTls, credentials.ElementAtOrDefault(0), credentials.ElementAtOrDefault(1));
    }

    public override string ToString() => $"{(UsesTls ? "mqtts" : "mqtt")}://{Host}:{Port}";
}
