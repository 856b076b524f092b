using Tdrc.Cases;
using Tdrc.Iec104;

namespace Tdrc.Fep.Lists;

internal enum CommandMode
{
    Direct,
    Select,
}

/// <summary>Reads the CSV file that gives each address on each link its tag.</summary>
internal static class PointList
{
    private const int LongestTag = 128;

    public static IReadOnlyList<ListedPoint> Read(string path, IReadOnlyList<LinkDefinition> links)
    {
        var table = CsvTable.Read(path, ["link", "common_address", "ioa", "type", "tag"], ["scale", "offset", "unit", "command_mode"]);
        var names = links.Select(link => link.Name).ToHashSet();
        Dictionary<string, int> tagLines = [];
        Dictionary<(string Link, int CommonAddress, int Address, bool IsControl), int> addressLines = [];
        List<ListedPoint> points = [];
        foreach (var row in table.Rows)
        {
            var point = ReadRow(row);
            points.Add(point);
            if (point.Link.Length > 0 && !names.Contains(point.Link))
            {
                row.Fail("link", $"the link list has no link {Spelling.Quote(point.Link)}");
            }

            if (point.Tag.Length > 0 && !tagLines.TryAdd(point.Tag, row.Line))
            {
                row.Fail("tag", $"{Spelling.Quote(point.Tag)} is on line {tagLines[point.Tag]} too");
            }

            // Some stations give a control the address of its read-back.
            var address = (point.Link, point.CommonAddress, point.Address, point.Type.IsControl());
            if (point is { CommonAddress: > 0, Address: > 0 } && !addressLines.TryAdd(address, row.Line))
            {
                row.Fail("ioa", $"{point.Address} is on line {addressLines[address]} too, with the same link and common address");
            }
        }

        table.Report.ThrowIfAny();
        return points.Count > 0 ? points : throw new InputException(path, "", "the list has no points");
    }

    private static ListedPoint ReadRow(CsvRow row)
    {
        var point = new ListedPoint(
            row.Text("link"),
            row.WholeNumber("common_address", 1, Asdu.Broadcast - 1),
            row.WholeNumber("ioa", 1, InformationObject.MaxAddress),
            (TypeId)row.WholeNumber("type", 1, byte.MaxValue),
            row.Text("tag"))
        {
            Scale = row.OptionalNumber("scale") ?? 1,
            Offset = row.OptionalNumber("offset") ?? 0,
            Unit = row.OptionalText("unit") ?? "",
            SelectFirst = row.OptionalChoice<CommandMode>("command_mode") == CommandMode.Select,
        };
        if (point.Type != 0 && !point.Type.IsMonitor() && !point.Type.IsControl())
        {
            row.Fail("type", $"{(int)point.Type} is none of 1, 3, 5, 7, 9, 11, 13, 15, 21, 30-37, 45-51 and 58-64");
        }

        if (point.Tag.Length > LongestTag || point.Tag.Any(char.IsControl))
        {
            row.Fail("tag", $"a tag has at most {LongestTag} characters, and no control characters");
        }

        if (point.Scale == 0)
        {
            row.Fail("scale", "must not be 0");
        }

        if (point.SelectFirst && (point.Type.IsMonitor() || point.Type.Untimed() == TypeId.BitstringCommand))
        {
            row.Fail("command_mode", $"type {(int)point.Type} cannot be selected");
        }

        return point;
    }
}
