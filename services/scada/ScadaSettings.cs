using System.ComponentModel.DataAnnotations;
using Tdrc.Scada.Alarms;

namespace Tdrc.Scada;

/// <summary>The <c>Scada</c> section.</summary>
internal sealed class ScadaSettings : IValidatableObject
{
    public const string Section = "Scada";

    /// <summary>The users' HTTPS port; 0 takes a free one.</summary>
    [Range(0, 65535)]
    public int Port { get; init; } = 8443;

    /// <summary>A port for plain HTTP, on loopback whatever <c>Platform:Listen</c> says; 0 takes a free one.</summary>
    [Range(0, 65535)]
    public int? HttpPort { get; init; }

    /// <summary>The address at which users reach the control room, for the link that is printed at start.</summary>
    public Uri? PublicUrl { get; init; }

    /// <summary>The addresses or networks of the reverse proxies whose forwarded headers count, with spaces between them.</summary>
    public string Proxies { get; init; } = "";

    /// <summary>A PEM certificate for the users' port, in place of the platform's own.</summary>
    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    /// <summary>A postgres:// URL or an Npgsql connection string. Left out, SCADA uses SQLite in its data folder.</summary>
    public string? Database { get; init; }

    public string? DatabasePasswordFile { get; init; }

    /// <summary>Prints a sign-in link at each start until an administrator has a password.</summary>
    public bool PrintSignInLink { get; init; } = true;

    /// <summary>Restores the administrator <c>admin</c> if need be, and prints a sign-in link for it.</summary>
    public bool RecoverAdministrator { get; init; }

    /// <summary>Days of grid time for which every sample is kept.</summary>
    [Range(1, 36500)]
    public int SampleDays { get; init; } = 90;

    /// <summary>Days of grid time for which roll-ups and events are kept.</summary>
    [Range(1, 36500)]
    public int RollupDays { get; init; } = 1830;

    [Range(10.0, 400.0)]
    public double NominalHz { get; init; } = 50;

    /// <summary>More alarm limits. One with the tag and name of a built-in limit replaces it.</summary>
    public List<Limit> Limits { get; init; } = [];

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        if (RollupDays < SampleDays)
        {
            yield return new ValidationResult("it must be at least SampleDays.", [nameof(RollupDays)]);
        }

        if (PublicUrl is { IsAbsoluteUri: false })
        {
            yield return new ValidationResult("it must have the form https://host:port.", [nameof(PublicUrl)]);
        }

        foreach (var (index, limit) in Limits.Index())
        {
            if (!OutsideText.IsName(limit.Tag) || !OutsideText.IsName(limit.Name) || !Enum.IsDefined(limit.Priority)
                || !(limit.DeadBand >= 0 && limit.DelaySeconds >= 0 && limit.High - limit.Low > 2 * limit.DeadBand))
            {
                yield return new ValidationResult(
                    "a limit needs a Tag, a Low below its High by more than twice its DeadBand, and no negative DeadBand or DelaySeconds.",
                    [$"{nameof(Limits)}:{index}"]);
            }
        }
    }
}
