using System.Diagnostics;
using Tdrc.Cases;
using Tdrc.Hosting;
using Tdrc.Testing;
using Tdrc.V1;
using static System.FormattableString;

namespace Tdrc.Benchmarks;

/// <summary>
/// A set point's way from the EMS's gRPC call to the RTU's confirmation and back. The benchmark takes the EMS's place; SCADA, the FEP, the
/// gateway, Mosquitto and PostgreSQL are processes set up as in the compose file, with the grid running.
/// </summary>
internal static class CommandBenchmark
{
    private const double TargetMs = 10;
    private const int WarmUps = 100;
    private const int Singles = 2000;
    private const int Bursts = 200;
    private const string Instance = "benchmark";

    /// <returns>Whether the target is met.</returns>
    public static async Task<bool> RunAsync(TextWriter output)
    {
        await using var stack = new ComposeStack(await ComposeFile.ReadAsync());
        await stack.StartPeersAsync();
        await stack.StartServicesAsync([ServiceNames.Gateway, ServiceNames.Scada, ServiceNames.Fep]);

        var identity = ServiceIdentity.Load(stack.Translate(ServiceNames.Ems, "/secrets"), ServiceNames.Ems);
        using var channel = identity.OpenChannel(new Uri($"https://127.0.0.1:{stack.PortFor(7001)}"), ServiceNames.Scada);
        var desk = new DispatchDesk.DispatchDeskClient(channel);
        var grid = DemoGrid.Create();
        List<(string Tag, double Mw)> dispatch = [];
        await Wait.UntilAsync(async () =>
        {
            var values = (await new GridData.GridDataClient(channel).GetSnapshotAsync(new SnapshotRequest())).Values
                .Where(sample => sample.Quality == 0).ToDictionary(sample => sample.Tag, sample => sample.Value);
            dispatch =
            [
                .. grid.Units.Select(
                    unit => (Tags.UnitSetPointMw(unit.Id), values.GetValueOrDefault(Tags.UnitTargetMw(unit.Id), double.NaN))),
                .. grid.Farms.Select(farm => (Tags.FarmCapMw(farm.Id), values.GetValueOrDefault(Tags.FarmLimitMw(farm.Id), double.NaN))),
            ];
            return dispatch.TrueForAll(order => double.IsFinite(order.Mw));
        });

        await MeasureAsync(desk, WarmUps, call => [dispatch[call % dispatch.Count]]);
        var singles = await MeasureAsync(desk, Singles, call => [dispatch[call % dispatch.Count]]);
        var bursts = await MeasureAsync(desk, Bursts, _ => dispatch);

        // By now the runtime has finished compiling the services' hot code.
        await MeasureAsync(desk, Singles, call => [dispatch[call % dispatch.Count]]);
        var settled = await MeasureAsync(desk, Singles, call => [dispatch[call % dispatch.Count]]);
        output.WriteLine(Invariant($"One set point, {Singles} times: {singles} (target: p99 under {TargetMs} ms)"));
        output.WriteLine(Invariant($"All {dispatch.Count} set points of a dispatch in one call, {Bursts} times: {bursts}"));
        output.WriteLine(Invariant($"One set point after all these, {Singles} times: {settled}"));
        return singles.P99Ms < TargetMs;
    }

    private static async Task<Latencies> MeasureAsync(
        DispatchDesk.DispatchDeskClient desk, int calls, Func<int, IEnumerable<(string Tag, double Mw)>> ordersOf)
    {
        var random = new Random(calls);
        var milliseconds = new double[calls];
        for (var call = 0; call < calls; call++)
        {
            await desk.CheckInAsync(new CheckInRequest { Instance = Instance, Status = new EmsStatus() });

            // Each value is new, so that the RTU also reports a read-back.
            var commands = ordersOf(call)
                .Select(order => new Command { Tag = order.Tag, Value = order.Mw * (1 - (random.NextDouble() / 100)) });
            var request = new CommandsRequest { Instance = Instance, Commands = { commands } };
            var watch = Stopwatch.StartNew();
            var reply = await desk.SendCommandsAsync(request);
            milliseconds[call] = watch.Elapsed.TotalMilliseconds;
            if (reply.Outcomes.FirstOrDefault(outcome => outcome.Update.State is not (CommandState.Confirmed or CommandState.Terminated))
                is { } failed)
            {
                throw new InvalidOperationException($"A command was not confirmed: {failed.Update}");
            }
        }

        return new Latencies(milliseconds);
    }
}
