using Tdrc.Cases;
using Tdrc.Fep.Drivers;

namespace Tdrc.Fep.Lists;

/// <summary>Reads the CSV file that says where each link's station is, and how to talk to it.</summary>
internal static class LinkList
{
    private static readonly TimeSpan UsualConfirmWait = TimeSpan.FromSeconds(1);

    /// <param name="ownCertificates">The folder for links that name none.</param>
    public static IReadOnlyList<LinkDefinition> Read(string path, string ownCertificates)
    {
        var table = CsvTable.Read(path, ["link", "endpoints"], ["protocol", "confirm_wait_s", "feed_s", .. Protocols.LinkColumns]);
        List<LinkDefinition> links = [];
        foreach (var row in table.Rows)
        {
            var name = row.Text("link");

            // The name becomes a level of a topic and a folder.
            if (name.Length > 64 || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'))
            {
                row.Fail("link", $"{Spelling.Quote(name)} is not a name of at most 64 letters a-z, digits, - and _");
            }
            else if (name.Length > 0 && links.Exists(link => link.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            {
                row.Fail("link", $"{Spelling.Quote(name)} is listed twice");
            }

            var certificates = row.OptionalText("certificates") is { } own
                ? Path.Combine(Path.GetDirectoryName(path) ?? "", own)
                : ownCertificates;
            links.Add(Protocols.ReadLink(row, certificates) with
            {
                Name = name,
                ConfirmWait = row.Seconds("confirm_wait_s") ?? UsualConfirmWait,
                FeedPeriod = row.Seconds("feed_s"),
            });
        }

        table.Report.ThrowIfAny();
        return links;
    }
}
