namespace Tdrc.Dispatch;

/// <summary>
/// A resource that is scheduled in the first stage and moves within its reserve in the second. This is all that the balance, the lines,
/// the band, the scenarios and the cuts know of it. Each array holds a column by period.
/// </summary>
internal interface IDispatchable
{
    int Bus { get; }

    /// <summary>Negative where it draws power.</summary>
    int[] Output { get; }

    int[] Up { get; }

    int[] Down { get; }
}
