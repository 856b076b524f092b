using Tdrc.Cases;

namespace Tdrc.Fep.Lists;

/// <summary>Reads the CSV file that gives each address on each link its tag.</summary>
internal sealed class PointList
{
    private const int LongestTag = 128;

    private readonly Dictionary<string, int> _tagLines = [];
    private readonly Dictionary<(string Link, bool IsOutput, int Space, int Address), int> _addressLines = [];

    public static IReadOnlyList<ListedPoint> Read(string path, IReadOnlyList<LinkDefinition> links)
    {
        string[] required = [.. links.SelectMany(link => link.RequiredPointColumns).Prepend("link").Append("tag").Distinct()];
        var optional = links.SelectMany(link => link.OptionalPointColumns).Union(["scale", "offset", "unit", "role"]).Except(required);
        var table = CsvTable.Read(path, required, [.. optional]);
        var byName = links.ToDictionary(link => link.Name);
        var list = new PointList();
        List<ListedPoint> points = [];
        foreach (var row in table.Rows)
        {
            var name = row.Text("link");
            if (byName.TryGetValue(name, out var link))
            {
                var faultsBefore = table.Report.ProblemCount;
                var point = ReadRow(row, link);
                points.Add(point);
                list.ClaimTag(row, point);
                if (table.Report.ProblemCount == faultsBefore && required.All(table.Has))
                {
                    list.ClaimPlace(row, point);
                }
            }
            else if (name.Length > 0)
            {
                row.Fail("link", $"the link list has no link {Spelling.Quote(name)}");
            }
        }

        table.Report.ThrowIfAny();
        return points.Count > 0 ? points : throw new InputException(path, "", "the list has no points");
    }

    private static ListedPoint ReadRow(CsvRow row, LinkDefinition link)
    {
        var point = link.ReadPoint(row, row.OptionalChoice<PointRole>("role")) with
        {
            Link = link.Name,
            Tag = row.Text("tag"),
            Scale = row.OptionalNumber("scale") ?? 1,
            Offset = row.OptionalNumber("offset") ?? 0,
            Unit = row.OptionalText("unit") ?? "",
        };
        if (point.Tag.Length > LongestTag || point.Tag.Any(char.IsControl))
        {
            row.Fail("tag", $"a tag has at most {LongestTag} characters, and no control characters");
        }

        if (point.Scale == 0)
        {
            row.Fail("scale", "must not be 0");
        }

        if (point.Role == PointRole.Feed && !link.IsOutside)
        {
            row.Fail("role", "a feed belongs in the lists of outside equipment: tdrc up --links FILE --points FILE");
        }

        return point;
    }

    private void ClaimTag(CsvRow row, ListedPoint point)
    {
        // Any number of devices may be sent the same value.
        if (point.Role != PointRole.Feed && point.Tag.Length > 0 && !_tagLines.TryAdd(point.Tag, row.Line))
        {
            row.Fail("tag", $"{Spelling.Quote(point.Tag)} is on line {_tagLines[point.Tag]} too");
        }
    }

    // Some stations give a control the address of its read-back.
    private void ClaimPlace(CsvRow row, ListedPoint point)
    {
        var place = point.Place;
        foreach (var address in Enumerable.Range(place.Address, place.Length))
        {
            var key = (point.Link, point.Role != PointRole.Measurement, place.Key, address);
            if (!_addressLines.TryAdd(key, row.Line))
            {
                row.Fail(place.Column, $"{address} is on line {_addressLines[key]} too, with the same {place.Space}");
                return;
            }
        }
    }
}
