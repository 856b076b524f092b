using System.Text.Json;
using Tdrc.Cli;
using Tdrc.Cli.Up;

namespace Tdrc.Platform.Tests.Up;

/// <summary><c>tdrc up</c> as its own process, once it has said where it is.</summary>
internal sealed record RunningUp(ChildProcess Process, Welcome Welcome, ScadaApi Api) : IAsyncDisposable
{
    public static async Task<RunningUp> StartAsync(params string[] arguments)
    {
        var process = TdrcCommand.Start(["up", "--port", "0", "--json", .. arguments]);
        try
        {
            await process.UntilAsync(() => Task.FromResult(process.Output.EndsWith("\n}\n", StringComparison.Ordinal)));
            var welcome = JsonSerializer.Deserialize<Welcome>(process.Output, Terminal.Json) ?? throw new JsonException(process.Output);
            return new RunningUp(process, welcome, new ScadaApi(welcome.HttpsUrl, welcome.CaFile, welcome.TokenFile));
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }
    }

    public async Task StopAsync() => Assert.Equal(0, (await Process.SignalAsync("TERM")).ExitCode);

    public async ValueTask DisposeAsync()
    {
        TestContext.Current.TestOutputHelper?.WriteLine(Process.Error);
        Api.Dispose();
        await Process.DisposeAsync();
    }
}
