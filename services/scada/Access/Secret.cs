using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Tdrc.Scada.Access;

/// <summary>Tokens and link codes are 256 random bits, so a plain hash is enough to keep them by.</summary>
internal static class Secret
{
    public static string New() => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    public static string Hash(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
