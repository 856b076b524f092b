using System.Numerics;
using Tdrc.Charts;

namespace Tdrc.Scada.ControlRoom.Layout;

/// <summary>A branch's way from its from-bus to its to-bus. What a page draws of it every second is written out once.</summary>
internal sealed class Route
{
    private const float BreakerDistance = 18;

    public Route(IReadOnlyList<Vector2> corners)
    {
        Segments = [.. corners.Zip(corners.Skip(1))];
        var length = Segments.Sum(segment => Vector2.Distance(segment.From, segment.To));
        Path = $"M{string.Join('L', corners.Select(At))}";
        Middle = Along(length / 2).Place;
        AtMiddle = Transform(length / 2);
        AtBreaker = Transform(Math.Min(BreakerDistance, 0.33f * length));
        AtArrow = Transform(Math.Max(0.6f * length, length - (1.4f * BreakerDistance)));
        AtLabel = $"translate({At(Middle)})";
    }

    public IReadOnlyList<(Vector2 From, Vector2 To)> Segments { get; }

    public Vector2 Middle { get; }

    public string Path { get; }

    public string AtMiddle { get; }

    public string AtBreaker { get; }

    public string AtArrow { get; }

    /// <summary>Unlike the others, it does not turn with the line.</summary>
    public string AtLabel { get; }

    public static string At(Vector2 place) => $"{Svg.Of(place.X)} {Svg.Of(place.Y)}";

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
