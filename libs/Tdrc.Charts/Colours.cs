using System.Xml.Linq;

namespace Tdrc.Charts;

/// <summary>One colour for one quantity, in every chart. None is red, orange or yellow, which belong to alarms.</summary>
internal static class Colours
{
    /// <summary>The text's colour, for a line that must stand out.</summary>
    public const int Ink = -1;

    public const int Load = Ink;
    public const int Generation = 0;
    public const int ReserveUp = 1;
    public const int Wind = 2;
    public const int Price = 3;
    public const int Stores = 4;

    /// <summary>Also its forecast and its band.</summary>
    public const int AvailableWind = 5;

    public const int Frequency = 6;
    public const int Limit = 7;
    public const int Shed = 8;
    public const int ReserveDown = 9;

    /// <summary>Series that are none of these take the colours below this in turn.</summary>
    public const int Count = 10;

    /// <summary>Shades of <see cref="Generation"/>, for layers of it.</summary>
    public const int MiddleGeneration = 10;

    public const int DearGeneration = 11;

    /// <summary>On a light ground, from <see cref="Ink"/> up. The style sheet has those for a dark one.</summary>
    private static readonly string[] OnLight =
    [
        "#2b3138", "#3f6f9c", "#7d8a2e", "#2f8577", "#8f5f96", "#8a6d55", "#3aa3c2", "#5d62b8", "#7d8791", "#b0617f", "#1d5c73",
        "#7f9fbe", "#b4c7da",
    ];

    /// <summary>A group whose shapes take the colour as their current one.</summary>
    public static XElement Group(int colour, params object?[] content) => new(
        "g", new XAttribute("class", colour == Ink ? "ink" : $"tone{colour}"), new XAttribute("color", OnLight[colour - Ink]), content);
}
