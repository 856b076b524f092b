using Tdrc.Cases;

namespace Tdrc.Fep.Lists;

/// <summary>A link list with its point list.</summary>
internal sealed record EquipmentLists(IReadOnlyList<LinkDefinition> Links, IReadOnlyList<ListedPoint> Points)
{
    /// <param name="ownCertificates">The folder for links that name none.</param>
    public static EquipmentLists Read(string linkList, string pointList, string ownCertificates, bool areOutside)
    {
        List<LinkDefinition> links = [.. LinkList.Read(linkList, ownCertificates).Select(link => link with { IsOutside = areOutside })];
        return new EquipmentLists(links, PointList.Read(pointList, links));
    }

    /// <summary>Both together. A tag that these lists have leaves the others.</summary>
    /// <param name="linkList">Where these links are from, for messages.</param>
    public EquipmentLists LaidOver(EquipmentLists others, string linkList)
    {
        var names = others.Links.Select(link => link.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (Links.FirstOrDefault(link => names.Contains(link.Name)) is { } twice)
        {
            throw new InputException(
                linkList, "", $"{Spelling.Quote(twice.Name)} names a simulated link. List only outside equipment, under names of its own.");
        }

        var taken = Points.Where(point => point.Role != PointRole.Feed).Select(point => point.Tag).ToHashSet();
        return new EquipmentLists([.. others.Links, .. Links], [.. others.Points.Where(point => !taken.Contains(point.Tag)), .. Points]);
    }
}
