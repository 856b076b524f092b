using System.Xml;
using System.Xml.Linq;
using Tdrc.Hosting;

namespace Tdrc.Scada.Access;

/// <summary>The keys of sessions and forms. One damaged file makes them all unreadable, and a new key only costs a sign-in.</summary>
internal static class CookieKeys
{
    public static DirectoryInfo Folder(DataFolder data) => new(new DataFolder(data.PathOf("keys")).Path);

    /// <returns>The files that were removed.</returns>
    public static List<string> RemoveDamaged(DataFolder data)
    {
        List<string> damaged = [.. Folder(data).GetFiles("*.xml").Select(file => file.FullName).Where(IsDamaged)];
        damaged.ForEach(File.Delete);
        return damaged;
    }

    private static bool IsDamaged(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var root = XElement.Load(file);
            return root.Name == "key" && Convert.FromBase64String(root.Descendants("masterKey").SingleOrDefault()?.Value ?? "").Length == 0;
        }
        catch (Exception fault) when (fault is XmlException or FormatException)
        {
            return true;
        }
    }
}
