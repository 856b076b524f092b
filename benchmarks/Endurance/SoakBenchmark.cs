using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Tdrc.Hosting;
using Tdrc.Testing;

namespace Tdrc.Benchmarks;

/// <summary>
/// Kills the services, the broker and the database with SIGKILL, alone and together, while events come and an operator commands. After
/// each round it waits until all is stored again, and audits the whole run. The seed fixes who dies, when, and for how long.
/// </summary>
internal static class SoakBenchmark
{
    private static readonly TimeSpan CommandPeriod = TimeSpan.FromMilliseconds(500);

    /// <param name="arguments">The number of rounds, and the seed.</param>
    /// <returns>Whether every audit was clean.</returns>
    public static async Task<bool> RunAsync(TextWriter output, string[] arguments)
    {
        var rounds = int.Parse(arguments.ElementAtOrDefault(0) ?? "200", CultureInfo.InvariantCulture);
        var random = new Random(int.Parse(arguments.ElementAtOrDefault(1) ?? "1", CultureInfo.InvariantCulture));
        var watch = Stopwatch.StartNew();
        await using var stack = await SoakStack.CreateAsync();
        await using var witness = await StartAsync(stack);
        using var api = stack.Compose.OpenApi();
        using var audit = new SoakAudit(stack.Compose.Postgres.UrlOf("tdrc"), api, witness);
        using var stopping = new CancellationTokenSource();
        var commanding = CommandAsync(api, stopping.Token);
        List<string> killed = [];
        var faults = (await RecoverAsync(stack, ServiceNames.Services, witness, audit)).ToHashSet();
        for (var round = 1; round <= rounds; round++)
        {
            var victims = Victims(random);
            await Task.Delay(random.Next(1000));
            await Task.WhenAll(victims.Select(stack.KillAsync));
            await Task.Delay(random.Next(1500));
            await Task.WhenAll(victims.Select(stack.StartAsync));
            killed.AddRange(victims);
            var found = (await RecoverAsync(stack, victims, witness, audit)).Where(faults.Add).ToList();
            await Console.Error.WriteLineAsync($"{watch.Elapsed:h\\:mm\\:ss} round {round}: {string.Join(", ", victims)}");
            found.ForEach(output.WriteLine);
        }

        await stopping.CancelAsync();
        await commanding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var counts = killed.CountBy(part => part).OrderBy(count => count.Key).Select(count => $"{count.Key} {count.Value}");
        output.WriteLine($"{rounds} rounds with {killed.Count} kills: {string.Join(", ", counts)}");
        output.WriteLine($"{audit.Events} events, {witness.Operated.Count} commands run, {audit.Gaps} gaps; {faults.Count} faults");
        return faults.Count == 0;
    }

    /// <summary>Mostly one part, sometimes two, and now and then all, as in a power cut.</summary>
    private static string[] Victims(Random random)
    {
        string[] parts = [.. SoakStack.Parts];
        random.Shuffle(parts);
        return random.Next(40) switch
        {
            0 => parts,
            < 7 => parts[..2],
            _ => parts[..1],
        };
    }

    private static async Task<WitnessRtu> StartAsync(SoakStack stack)
    {
        var compose = stack.Compose;
        await compose.StartPeersAsync();
        await Task.WhenAll(ServiceNames.Services.Except([ServiceNames.Fep]).Select(stack.StartAsync));
        await compose.WaitUntilHealthyAsync(ServiceNames.Gateway);
        await compose.WaitUntilHealthyAsync(ServiceNames.Scada);
        var witness = new WitnessRtu(
            MqttAddress.Parse($"mqtts://127.0.0.1:{compose.Mosquitto.Port}", "the broker"),
            ServiceIdentity.Load(compose.Translate("setup", "/secrets/observer"), ServiceNames.Observer));
        await witness.StartAsync();
        stack.ListWitness(witness);
        await stack.StartAsync(ServiceNames.Fep);
        return witness;
    }

    /// <summary>Waits until events are stored and commands run again.</summary>
    private static async Task<List<string>> RecoverAsync(SoakStack stack, IEnumerable<string> victims, WitnessRtu witness, SoakAudit audit)
    {
        foreach (var service in victims.Intersect(ServiceNames.Services))
        {
            await stack.Compose.WaitUntilHealthyAsync(service);
        }

        audit.Reconnect();
        var events = witness.Events + 1;
        var commands = witness.Operated.Count;
        var gridMs = witness.Clock.GetUtcNow().ToUnixTimeMilliseconds();
        await Wait.UntilAsync(() => witness.Operated.Count > commands);
        await Wait.UntilAsync(async () =>
        {
            await Task.Delay(TimeSpan.FromMilliseconds(200));
            return await audit.HoldsAsync(events, gridMs) && await audit.HasJournalAsync();
        });
        return await audit.FaultsAsync(events, gridMs);
    }

    /// <summary>Each command has a value of its own. None is waited for, as one that is caught by a kill takes long to fail.</summary>
    private static async Task CommandAsync(ScadaApi api, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(CommandPeriod);
        for (var value = 1; await timer.WaitForNextTickAsync(stopping); value++)
        {
            _ = TryCommandAsync(api, WitnessRtu.ControlTag(1 + (value % WitnessRtu.Controls)), value, stopping);
        }
    }

    private static async Task TryCommandAsync(ScadaApi api, string tag, int value, CancellationToken stopping)
    {
        try
        {
            using var selected = await api.Http.PostAsJsonAsync("/api/v1/selections", new { tag, value }, stopping);
            var selection = await selected.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>(stopping);
            using var executed = await api.Http.PostAsync($"/api/v1/selections/{selection.GetProperty("id")}/execute", null, stopping);
        }
        catch (HttpRequestException)
        {
            // SCADA is down, or refuses while the link is. The audit goes by the record and by the witness.
        }
    }
}
