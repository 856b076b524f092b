using System.Diagnostics;
using Tdrc.Hosting;

namespace Tdrc.Platform.Tests.Up;

public sealed class OwnBrokerTests
{
    [Theory]
    [InlineData(true, "Connected to the broker")]
    [InlineData(false, "No connection to the broker")]
    public async Task A_private_authority_that_the_system_trusts_needs_no_revocation_service(bool isTrusted, string outcome)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs OpenSSL's variable for the system's authorities.");
        using var folder = new TempFolder();
        CertificateAuthority.Ensure(folder.Combine("data/secrets"), TimeProvider.System);
        CertificateAuthority.Ensure(folder.Combine("laboratory"), TimeProvider.System);
        var broker = folder.Combine("laboratory/mosquitto");
        var port = FreePort.Next();
        await using var mosquitto = await MosquittoServer.StartAsync(
            port, $"listener {port} 127.0.0.1\nallow_anonymous true\ncertfile {broker}/tls.crt\nkeyfile {broker}/tls.key\n");
        var program = Path.Combine(AppContext.BaseDirectory, "Tdrc.Forecast.dll");
        string[] settings =
        [
            $"--Platform:Data={folder.Combine("data")}",
            $"--Platform:Case={SmallCase.WriteTo(folder)}",
            $"--Platform:Mqtt=mqtts://127.0.0.1:{port}",
        ];

        await using var service = new ChildProcess(new ProcessStartInfo("dotnet", [program, .. settings])
        {
            Environment = { ["SSL_CERT_FILE"] = isTrusted ? $"{broker}/ca.crt" : folder.Write("none.crt", "") },
        });

        await service.UntilAsync(() => Task.FromResult(service.Output.Contains(" the broker at ", StringComparison.Ordinal)));
        Assert.Contains(outcome, service.Output);
    }
}
