using Tdrc.Benchmarks;
using Xunit.Sdk;

// Each takes the arguments after its name, prints its figures, and says whether its targets are met.
var benchmarks = new Dictionary<string, Func<string[], Task<bool>>>
{
    ["dispatch"] = rest => CommandRuns.WithAsync(rest, Console.Out, SpeedBenchmark.BesideReleasedAsync),
    ["dispatch-baselines"] = rest => CommandRuns.WithAsync(rest, Console.Out, SpeedBenchmark.BesideBaselinesAsync),
    ["dispatch-optima"] = _ => Task.FromResult(OptimaBenchmark.Run(Console.Out)),
    ["dispatch-scenarios"] = _ => Task.FromResult(ScenarioBenchmark.Run(Console.Out)),
    ["dispatch-tails"] = _ => Task.FromResult(TailsBenchmark.Run(Console.Out)),
    ["dispatch-fleets"] = rest => CommandRuns.WithAsync(rest, Console.Out, FleetBenchmark.RunAsync),
    ["unitcommitment-jl"] = _ => Task.FromResult(ScucBenchmark.Run(Console.Out)),
    ["large-grid"] = _ => Task.FromResult(LargeGridBenchmark.Run(Console.Out)),
    ["ac-flow"] = _ => Task.FromResult(AcFlowBenchmark.Run(Console.Out)),
    ["estimate"] = _ => Task.FromResult(EstimateBenchmark.Run(Console.Out)),
    ["contingencies"] = days => ContingencyBenchmark.RunAsync(Console.Out, days),
    ["meter-faults"] = arguments => MeterFaultBenchmark.RunAsync(Console.Out, arguments),
    ["redispatch"] = _ => RedispatchBenchmark.RunAsync(Console.Out),
    ["operations"] = options => OperationsBenchmark.RunAsync(Console.Out, options),
    ["operations-days"] = arguments => DaysBenchmark.RunAsync(Console.Out, arguments),
    ["policy"] = _ => PolicyBenchmark.RunAsync(Console.Out),
    ["recovery"] = options => RecoveryBenchmark.RunAsync(Console.Out, options),
    ["storage"] = _ => Task.FromResult(StorageBenchmark.Run(Console.Out)),
    ["storage-week"] = _ => StorageWeekBenchmark.RunAsync(Console.Out),
    ["opf"] = _ => Task.FromResult(OpfBenchmark.Run(Console.Out)),
    [ThroughputBenchmark.Name] = _ => ThroughputBenchmark.RunAsync(Console.Out),
    ["commands"] = _ => CommandBenchmark.RunAsync(Console.Out),
    ["loop"] = _ => LoopBenchmark.RunAsync(Console.Out),
    ["soak"] = arguments => SoakBenchmark.RunAsync(Console.Out, arguments),
    ["month"] = _ => MonthBenchmark.RunAsync(Console.Out),
    ["reading"] = _ => Task.FromResult(ReadingBenchmark.Run(Console.Out)),
    ["ingest"] = options => IngestBenchmark.RunAsync(options, Console.Out),
    ["diagram"] = _ => DiagramBenchmark.RunAsync(Console.Out),
    ["trend"] = _ => TrendBenchmark.RunAsync(Console.Out),
    ["simulator"] = _ => Task.FromResult(SimulatorBenchmark.Run(Console.Out)),
    ["wind-accuracy"] = _ => Task.FromResult(WindAccuracyBenchmark.Run(Console.Out)),
    ["wind-speed"] = _ => Task.FromResult(WindSpeedBenchmark.Run(Console.Out)),
};

if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out var run))
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

try
{
    return await run(args[1..]) ? 0 : 1;
}
catch (SkipException missing)
{
    Console.Error.WriteLine(missing.Message.Replace("$XunitDynamicSkip$", "", StringComparison.Ordinal));
    return 2;
}
