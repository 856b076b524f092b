using System.ComponentModel.DataAnnotations;

namespace Tdrc.Fep;

internal sealed class FepSettings
{
    public const string Section = "Fep";

    /// <summary>The default is the list that a gateway with the same data folder exports.</summary>
    public string? PointList { get; init; }

    /// <summary>The default is <c>links.csv</c> beside the point list.</summary>
    public string? LinkList { get; init; }

    /// <summary>The links that this FEP serves, with spaces between them; empty for all. No two FEPs may serve one link.</summary>
    public string Links { get; init; } = "";

    /// <summary>For each link. From nine tenths of it on, only events are kept.</summary>
    [Range(0.01, 1_000_000)]
    public double SpoolMegabytes { get; init; } = 1024;

    /// <summary>False leaves the flush to the operating system: safe against a killed process, not against a power cut.</summary>
    public bool SyncToDisk { get; init; } = true;

    /// <summary>Publishes each batch as JSON too.</summary>
    public bool JsonMirror { get; init; }

    /// <summary>How long a missing list is waited for, as the gateway may still be writing it.</summary>
    [Range(0, 86_400)]
    public double ListWaitSeconds { get; init; } = 120;
}
