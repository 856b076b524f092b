using System.Numerics;
using Tdrc.Charts;

namespace Tdrc.Scada.ControlRoom.Layout;

/// <summary>A branch's way from its from-bus to its to-bus. What a page draws of it every second is written out once.</summary>
internal sealed class Route
{
    private const float BreakerDistance = 18;

    /// <summary>A label's centre lies this far above its place on the line.</summary>
    private const float LabelRise = 10;

    /// <summary>Where a label may go, as shares of the length; of equals the first is taken.</summary>
    private static readonly float[] LabelShares = [0.5f, 0.42f, 0.58f, 0.34f, 0.66f, 0.26f, 0.74f];

    /// <param name="buses">Its label keeps clear of these.</param>
    public Route(IReadOnlyList<Vector2> corners, Vector2[] buses)
    {
        Segments = [.. corners.Zip(corners.Skip(1))];
        var length = Segments.Sum(segment => Vector2.Distance(segment.From, segment.To));
        Path = $"M{string.Join('L', corners.Select(At))}";
        LabelPlace = LabelShares.Select(share => Along(share * length).Place).MaxBy(place => RoomForLabel(place, buses));
        AtMiddle = Transform(length / 2);
        AtBreaker = Transform(Math.Min(BreakerDistance, 0.33f * length));
        AtArrow = Transform(Math.Max(0.6f * length, length - (1.4f * BreakerDistance)));
        AtLabel = $"translate({At(LabelPlace)})";
    }

    public IReadOnlyList<(Vector2 From, Vector2 To)> Segments { get; }

    public Vector2 LabelPlace { get; }

    public string Path { get; }

    public string AtMiddle { get; }

    public string AtBreaker { get; }

    public string AtArrow { get; }

    /// <summary>Unlike the others, it does not turn with the line.</summary>
    public string AtLabel { get; }

    public static string At(Vector2 place) => $"{Svg.Of(place.X)} {Svg.Of(place.Y)}";

    /// <summary>A label is wider than it is high, so a bus beside it counts as nearer than one above it.</summary>
    private static float RoomForLabel(Vector2 place, Vector2[] buses)
    {
        const float Enough = 24;
        var centre = place - new Vector2(0, LabelRise);
        var leastSquared = Enough * Enough;
        foreach (var bus in buses)
        {
            var squared = ((bus - centre) * new Vector2(0.45f, 1)).LengthSquared();
            if (squared < leastSquared)
            {
                leastSquared = squared;
            }
        }

        return MathF.Sqrt(leastSquared);
    }

    private string Transform(float distance)
    {
        var (place, heading) = Along(distance);
        return $"translate({At(place)}) rotate({Svg.Of(float.RadiansToDegrees(MathF.Atan2(heading.Y, heading.X)))})";
    }

    private (Vector2 Place, Vector2 Heading) Along(float distance)
    {
        foreach (var (from, to) in Segments)
        {
            var length = Vector2.Distance(from, to);
            if (distance < length)
            {
                return (Vector2.Lerp(from, to, distance / length), to - from);
            }

            distance -= length;
        }

        return (Segments[^1].To, Vector2.UnitX);
    }
}
