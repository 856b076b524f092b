using Microsoft.Extensions.Time.Testing;
using Tdrc.Cases;

namespace Tdrc.Hosting.Tests;

public sealed class CertificateTests : IDisposable
{
    private readonly TempFolder _secrets = new();

    public void Dispose() => _secrets.Dispose();

    [Fact]
    public void A_second_start_keeps_the_certificates()
    {
        CertificateAuthority.Ensure(_secrets.Path, TimeProvider.System);
        var first = Scada();

        CertificateAuthority.Ensure(_secrets.Path, TimeProvider.System);

        Assert.Equal(first.Certificate.Thumbprint, Scada().Certificate.Thumbprint);
    }

    [Fact]
    public void An_old_certificate_is_renewed_by_the_same_authority_for_the_same_hosts()
    {
        var longAgo = new FakeTimeProvider(TimeProvider.System.GetUtcNow().AddYears(-3));
        CertificateAuthority.Ensure(_secrets.Path, longAgo, "lab.example");
        var old = Scada();
        Assert.False(old.Trusts(old.Certificate));

        CertificateAuthority.Ensure(_secrets.Path, TimeProvider.System);

        Assert.True(old.Trusts(Scada().Certificate));
        Assert.True(Scada().Certificate.MatchesHostname("lab.example"));
    }

    [Fact]
    public void Another_platforms_certificate_is_not_trusted()
    {
        using var other = new TempFolder();
        CertificateAuthority.Ensure(_secrets.Path, TimeProvider.System);
        CertificateAuthority.Ensure(other.Path, TimeProvider.System);

        Assert.False(Scada().Trusts(ServiceIdentity.Load(other.Combine("fep"), "fep").Certificate));
    }

    [Fact]
    public void Only_the_owner_can_read_a_key()
    {
        CertificateAuthority.Ensure(_secrets.Path, TimeProvider.System);

        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Needs Unix file modes.");
        }
        else
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_secrets.Combine("authority/tls.key")));
        }
    }

    [Fact]
    public void A_missing_certificate_says_how_to_make_one() =>
        Assert.Contains("tdrc setup", Assert.Throws<InputException>(Scada).Message);

    private ServiceIdentity Scada() => ServiceIdentity.Load(_secrets.Combine("scada"), "scada");
}
