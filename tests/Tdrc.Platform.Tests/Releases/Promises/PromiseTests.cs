namespace Tdrc.Platform.Tests.Releases;

/// <summary>
/// Nothing that a release offered by name goes away; adding is free. The public classes are held by each library's
/// PublicAPI.Shipped.txt, and all else here.
/// </summary>
public sealed class PromiseTests
{
    private static readonly string Root = Repository.PathOf("tests/Tdrc.Platform.Tests/Releases");

    [Fact]
    public async Task Every_released_flag_setting_route_key_column_message_topic_and_tag_is_still_there()
    {
        using var folder = new TempFolder();
        var caseFolder = Path.Combine(Root, "0.1.0", "case");
        SortedSet<string> offered = new(StringComparer.Ordinal);
        offered.UnionWith(DeclaredNames.All());
        offered.UnionWith(await CommandResults.AllAsync(caseFolder, folder));
        offered.UnionWith(await ServedNames.AllAsync(caseFolder, folder));

        // For record.py.
        File.WriteAllLines(Path.Combine(AppContext.BaseDirectory, "offered.txt"), offered);

        var promised = Directory.GetFiles(Root, "promises.txt", SearchOption.AllDirectories).SelectMany(File.ReadLines).ToList();
        var gone = promised.Except(offered).ToList();
        Assert.NotEmpty(promised);
        Assert.True(gone.Count == 0, $"A release has promised these, and they are gone:\n{string.Join('\n', gone)}");
    }
}
