using Tdrc.Cli;
using Tdrc.Platform.Tests.Up;

namespace Tdrc.Platform.Tests.Cases;

/// <summary>Each argument of a good command line, and each of the command's options for a file or a folder, is given bad paths.</summary>
public sealed class PathArgumentTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("check", "CASE")]
    [InlineData("solve", "CASE --day 2024-01-03")]
    [InlineData("study", "CASE --day 2024-01-03 --vary beta=0.5")]
    [InlineData("forecast", "CASE --day 2024-01-03")]
    [InlineData("backtest", "CASE --from 2024-01-03 --to 2024-01-03")]
    [InlineData("simulate", "CASE --start 2024-01-03 --hours 0.25 --direct")]
    [InlineData("compare", "CASE --from 2024-01-03 --to 2024-01-03 --hours 1 --policy FILE")]
    [InlineData("up", "CASE --port 0 --data FILE")]
    [InlineData("flow", "NETWORK")]
    [InlineData("opf", "NETWORK")]
    [InlineData("estimate", "NETWORK FILE")]
    [InlineData("init", "NEW --from NETWORK")]
    [InlineData("import sg126", "CASE NEW")]
    [InlineData("import series", "LOAD --column load_mw --out NEW")]
    [InlineData("setup", "NEW")]
    public async Task A_path_that_cannot_be_used_gets_one_line(string name, string arguments)
    {
        var caseFolder = SmallCase.WriteTo(_folder);
        var file = _folder.Write("junk.json", "\0\u0001 not what it says");
        string[] badPaths = ["", " ", file, Path.Combine(file, "below.csv"), _folder.Combine(new string('x', 300)), _folder.Path + "/"];
        var count = 0;
        string Fill(string word) => word switch
        {
            "CASE" => caseFolder,
            "NETWORK" => Path.Combine(caseFolder, "network.m"),
            "LOAD" => Path.Combine(caseFolder, "load.csv"),
            "FILE" => file,
            "NEW" => _folder.Combine($"new{++count}"),
            _ => word,
        };

        foreach (var line in Variants(name, arguments.Split(' ')))
        {
            foreach (var path in badPaths)
            {
                string[] words = [.. name.Split(' '), .. line.Select(word => word is null ? path : Fill(word))];

                // A platform that can start is not what is tried here.
                if (name == "up" && words[Array.IndexOf(words, "--data") + 1] == badPaths[^1])
                {
                    continue;
                }

                var result = await TdrcCommand.RunAsync(words);

                var said = $"tdrc '{string.Join("' '", words)}' said: {result.Error}";
                Assert.False(result.Error.Contains("internal error") || result.Error.Contains("   at "), said);
                Assert.True(result.ExitCode == 0 || result.Error.Trim().Length > 0 || result.Output.Length > 0, said);
                Assert.True(path.Trim().Length > 0 || result.ExitCode == ExitCode.BadInput, said);
            }
        }
    }

    /// <summary>The line with null in the place of one path.</summary>
    private static IEnumerable<string?[]> Variants(string name, string[] words)
    {
        System.CommandLine.Command command = CommandLine.Build(new Terminal(TextWriter.Null, TextWriter.Null));
        command = name.Split(' ').Aggregate(command, (parent, word) => parent.Subcommands.Single(child => child.Name == word));
        var paths = words.Index().Where(word => word.Item.All(char.IsAsciiLetterUpper));
        var options = command.Options.Where(option => option.HelpName is "FILE" or "DIR" && !words.Contains(option.Name));
        return
        [
            .. paths.Select(path => (string?[])[.. words[..path.Index], null, .. words[(path.Index + 1)..]]),
            .. options.Select(option => (string?[])[.. words, option.Name, null]),
        ];
    }
}
