namespace Tdrc.Wind;

/// <summary>Fits a <see cref="Member"/> for each fold. Each stage learns from the errors that those before it make out of fold.</summary>
internal sealed class Training
{
    /// <summary>Neighbouring examples say much the same: more than these cost time and gain nothing that can be measured.</summary>
    private const int TreeExamplesPerFold = 8000;

    private const double SharedPenalty = 1e-3;
    private static readonly double[] FarmPenalties = [0.01, 0.1, 0.3, 1, 3, 30];

    private readonly WindRecord _record;
    private readonly LeadGrid _leads;
    private readonly ParallelOptions _parallel;
    private readonly Situation[][] _byFold;

    public Training(WindRecord record, ProviderRecord? provider, int[] origins, Folds folds, CancellationToken cancellation)
    {
        _record = record;
        _leads = new LeadGrid(record.Step);
        _parallel = new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };
        _byFold = EachFold(fold => origins.Where(origin => folds.Of(record.TimeOf(origin)) == fold)
            .Select(origin => new Situation(record, provider, origin)).ToArray());
    }

    private int FarmCount => _record.Farms.Count;

    private int WindowCount => _leads.Windows.Length;

    public Member[] Run()
    {
        var shared = FitShared();
        var byFarm = FitByFarm(shared);
        var linear = EachFold(fold => new Member(shared[fold], byFarm[fold], []));

        // The next rows follow from gusts and momentum, the rest from the weather: two different things to learn.
        var nearRows = Math.Max(3, _record.RowsIn(TimeSpan.FromMinutes(30)));
        var firstFar = Array.FindIndex(_leads.Windows, window => window.End > nearRows);
        var near = FitTrees(linear, 1, firstFar, trees: 30, examplesPerLeaf: 100);
        var far = FitTrees(linear, firstFar, WindowCount, trees: 10, examplesPerLeaf: 400);
        return EachFold(fold => linear[fold] with { Stages = [near[fold], far[fold]] });
    }

    private static Moments Without(int fold, IEnumerable<Moments> byFold, Moments sum)
    {
        foreach (var part in byFold.Where((_, other) => other != fold))
        {
            sum.Add(part);
        }

        return sum;
    }

    private double[][][] FitShared()
    {
        var sums = EachFold(fold => _leads.Windows.Select(window => SharedMoments(_byFold[fold], window)).ToArray());
        return EachFold(fold => Enumerable.Range(0, WindowCount)
            .Select(window => Without(fold, sums.Select(byWindow => byWindow[window]), new Moments(Situation.LinearFeatures, 1)))
            .Select(moments => moments.Solve(SharedPenalty).Column(0).ToArray()).ToArray());
    }

    private Moments SharedMoments(Situation[] situations, LeadWindow window)
    {
        _parallel.CancellationToken.ThrowIfCancellationRequested();
        var moments = new Moments(Situation.LinearFeatures, 1);
        Span<double> x = stackalloc double[Situation.LinearFeatures];

        // Far ahead, neighbouring origins say the same. A prime stride still visits every time of day.
        var stride = _record.Step * window.First > 5 * _record.OriginSpacing ? 7 : 1;
        for (var farm = 0; farm < FarmCount; farm++)
        {
            for (var i = farm % stride; i < situations.Length; i += stride)
            {
                if (ActualChange(situations[i], farm, window) is { } change)
                {
                    situations[i].Linear(farm, window, x);
                    moments.AddFeatures(x);
                    moments.AddTarget(0, x, change);
                }
            }
        }

        return moments;
    }

    /// <summary>How much the other farms tell depends on the fleet and the lead, so each window's penalty is cross-validated.</summary>
    private double[][][][] FitByFarm(double[][][] shared)
    {
        var sums = EachFold(fold => FarmMoments(_byFold[fold], shared[fold]));
        var fits = EachFold(fold =>
        {
            var others = Without(fold, sums, NewFarmMoments());
            return FarmPenalties.Select(others.Solve).Select(weights => (Weights: weights, Gains: sums[fold].Gain(weights))).ToArray();
        });
        var farms = Enumerable.Range(0, FarmCount).ToArray();
        var best = Enumerable.Range(0, WindowCount).Select(window => Enumerable.Range(0, FarmPenalties.Length)
            .MaxBy(penalty => fits.Sum(fit => farms.Sum(farm => fit[penalty].Gains[(farm * WindowCount) + window])))).ToArray();
        return EachFold(fold => farms.Select(farm => best
            .Select((penalty, window) => fits[fold][penalty].Weights.Column((farm * WindowCount) + window).ToArray()).ToArray()).ToArray());
    }

    private Moments NewFarmMoments() => new(Situation.FleetFeatures(FarmCount), FarmCount * WindowCount);

    /// <summary>A row that a farm lacks counts as no error, which shrinks the farm's own weights as its history gets shorter.</summary>
    private Moments FarmMoments(Situation[] situations, double[][] shared)
    {
        var moments = NewFarmMoments();
        Span<double> x = stackalloc double[Situation.LinearFeatures];
        foreach (var situation in situations)
        {
            _parallel.CancellationToken.ThrowIfCancellationRequested();
            moments.AddFeatures(situation.Fleet);
            for (var target = 0; target < FarmCount * WindowCount; target++)
            {
                var (farm, window) = Math.DivRem(target, WindowCount);
                if (ActualChange(situation, farm, _leads.Windows[window]) is { } change)
                {
                    situation.Linear(farm, _leads.Windows[window], x);
                    moments.AddTarget(target, situation.Fleet, change - Vectors.Dot(x, shared[window]));
                }
            }
        }

        return moments;
    }

    private TreeStage[] FitTrees(Member[] linear, int first, int end, int trees, int examplesPerLeaf)
    {
        var drawn = EachFold(fold => Draw(fold, linear[fold], first, end));
        var byWindow = drawn.SelectMany(examples => examples).ToLookup(draw => draw.Window, draw => draw.Example);
        var scales = Enumerable.Range(first, end - first)
            .Select(window => 1e-4 + Math.Sqrt(byWindow[window].Select(one => one.Label * one.Label).DefaultIfEmpty().Average())).ToArray();
        foreach (var (window, example) in drawn.SelectMany(examples => examples))
        {
            example.Label /= (float)scales[window - first];
        }

        return EachFold(fold =>
        {
            TreeExample[] examples = [.. drawn.Where((_, other) => other != fold).SelectMany(draws => draws).Select(draw => draw.Example)];
            return new TreeStage(first, end, scales, TreeTrainer.Train(examples, trees, examplesPerLeaf));
        });
    }

    /// <summary>A random part of a fold's errors.</summary>
    private List<(int Window, TreeExample Example)> Draw(int fold, Member linear, int first, int end)
    {
        var random = new Random(fold);
        var situations = _byFold[fold];
        var cells = (long)situations.Length * FarmCount * (end - first);
        var meanStride = Math.Max(1, (int)(cells / TreeExamplesPerFold));
        Span<double> x = stackalloc double[Situation.LinearFeatures];
        List<(int, TreeExample)> drawn = [];
        for (var cell = 0L; cell < cells; cell += random.Next(1, 2 * meanStride))
        {
            var (rest, farm) = Math.DivRem(cell, FarmCount);
            var (situation, window) = (situations[rest / (end - first)], first + (int)(rest % (end - first)));
            if (ActualChange(situation, (int)farm, _leads.Windows[window]) is { } change)
            {
                var expected = linear.LinearChange(situation, _leads, (int)farm, window, x);
                var example = new TreeExample { Label = (float)(change - expected) };
                situation.Tree((int)farm, _leads.Windows[window], x, expected, example.Features);
                drawn.Add((window, example));
            }
        }

        return drawn;
    }

    /// <summary>Only measured values are learnt from, never those that were filled in.</summary>
    private double? ActualChange(Situation situation, int farm, LeadWindow window)
    {
        var track = _record.Tracks[farm];
        var (origin, from, to) = (situation.Origin, situation.Origin + window.First, situation.Origin + window.End);
        return window.First >= 0 && to <= _record.RowCount && track.IsMeasured(origin - 1, origin) && track.IsMeasured(from, to)
            ? track.Share.Mean(from, to) - track.Persistence(origin, window)
            : null;
    }

    private T[] EachFold<T>(Func<int, T> work)
    {
        var results = new T[Folds.Count];
        Parallel.For(0, Folds.Count, _parallel, fold => results[fold] = work(fold));
        return results;
    }
}
