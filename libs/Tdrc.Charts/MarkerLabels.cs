using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>Sets each label beside its marker, in the nearest corner that no other label or marker takes.</summary>
internal static class MarkerLabels
{
    // As shares of a small plot; a larger one only leaves more room.
    private const double LetterWidth = 6.5 / 560;
    private const double LineHeight = 14.0 / 240;

    private const int LinePx = 14;
    private const int GapPx = 8;

    /// <summary>Lines above the marker if negative, and else below it.</summary>
    private static readonly int[] Lines = [-1, 0, -2, 1, -3, 2];

    /// <param name="markers">Their places as shares of the width and the height.</param>
    public static IEnumerable<XElement> Draw(IReadOnlyList<(string Label, double X, double Y)> markers)
    {
        List<Box> taken = [.. markers.Select(marker => new Box(marker.X - LetterWidth, marker.Y - (LineHeight / 2), 2 * LetterWidth))];
        foreach (var (label, x, y) in markers.Where(marker => marker.Label.Length > 0))
        {
            var width = label.Length * LetterWidth;
            var places = Lines.SelectMany(line => new[]
            {
                (Line: line, IsRight: true, Box: new Box(x + (1.1 * LetterWidth), y + (line * LineHeight), width)),
                (Line: line, IsRight: false, Box: new Box(x - (1.1 * LetterWidth) - width, y + (line * LineHeight), width)),
            });
            var best = places.MinBy(place => (!place.Box.IsInside, taken.Count(place.Box.Overlaps)));
            taken.Add(best.Box);
            yield return Svg.Text(label, x, y, best.IsRight ? "start" : "end", best.IsRight ? GapPx : -GapPx, (best.Line * LinePx) + 11);
        }
    }

    private readonly record struct Box(double Left, double Top, double Width)
    {
        public bool IsInside => Left >= 0 && Left + Width <= 1 && Top >= -LineHeight && Top + LineHeight <= 1;

        public bool Overlaps(Box other) =>
            Left < other.Left + other.Width && other.Left < Left + Width && Math.Abs(Top - other.Top) < 0.99 * LineHeight;
    }
}
