using Microsoft.ML;
using Microsoft.ML.Data;
using Tdrc.Cases;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

public sealed class ForecastTests
{
    [Fact]
    public void A_farm_downwind_is_forecast_from_the_farm_upwind()
    {
        var forecaster = Forecaster(Day(120), Model);
        var (model, persistence) = (0.0, 0.0);
        for (var now = Day(120); now < Day(150); now += 5 * Hour)
        {
            forecaster.Observe(Hourly.CompletedBy(now));
            var actualMw = Hourly.MeanMw(2, now + (2 * Hour), Hour);
            model += Math.Pow(forecaster.Next(3, new StudySettings { Samples = 1, Clusters = 1 }).ForecastMw[2][2] - actualMw, 2);
            persistence += Math.Pow(Hourly.MeanMw(2, now - Hour, Hour) - actualMw, 2);
        }

        // East's own past gives about 0.95; only West's tells what is on its way.
        Assert.InRange(Math.Sqrt(model / persistence), 0.2, 0.6);
    }

    [Fact]
    public void No_feature_reads_a_row_at_or_after_its_origin()
    {
        Farm[] farms = [Farms[0], Farms[1], Farms[2] with { Kind = FarmKind.Solar }];
        var step = TimeSpan.FromMinutes(10);
        var wind = Make(20, step).With((farm, time, mw) => farm == 0 && time > Day(14.9) && time < Day(15.2) ? 40 : mw);
        var other = wind.With((_, time, mw) => time >= Day(15) ? (time.Hour % 2 == 0 ? double.NaN : mw / 2) : mw);
        var provider = wind.With((_, _, mw) => 0.9 * mw);
        var otherProvider = provider.With((_, time, mw) => time >= Day(15) + ProviderRecord.Reach ? 0 : mw);
        Assert.Equal(Features(wind.CompletedBy(Day(15)), provider), Features(other, otherProvider));

        List<double> Features(TimeSeries series, TimeSeries providerSeries)
        {
            var record = new WindRecord(farms, series);
            var situation = new Situation(record, new ProviderRecord(record, providerSeries), series.RowAt(Day(15)));
            List<double> all = [.. situation.Fleet];
            var (linear, tree) = (new double[Situation.LinearFeatures], new float[Situation.TreeFeatures]);
            foreach (var (window, farm) in new LeadGrid(step).Windows.SelectMany(window => farms.Select((_, farm) => (window, farm))))
            {
                situation.Linear(farm, window, linear);
                situation.Tree(farm, window, linear, 0, tree);
                all.AddRange([.. linear, .. tree, record.Tracks[farm].Persistence(situation.Origin, window)]);
            }

            return all;
        }
    }

    [Fact]
    public void An_outlook_is_the_same_after_a_restart_or_a_jump_of_the_clock()
    {
        var running = Forecaster(Day(120), Model);
        for (var now = Day(120); now <= Day(123); now += 3 * Hour)
        {
            running.Observe(Hourly.CompletedBy(now));
            running.Next(6);
        }

        using var file = new MemoryStream();
        Model.Save(file);
        file.Position = 0;
        Assert.Equal(running.Next(6).Numbers(), Forecaster(Day(123), WindModel.Load(file)).Next(6).Numbers());
    }

    [Fact]
    public void A_damaged_model_is_refused()
    {
        using var file = new MemoryStream();
        Model.Save(file);
        var bytes = file.ToArray();
        byte[] flipped = [.. bytes];
        flipped[bytes.Length / 2] ^= 4;
        foreach (var damaged in new[] { [], bytes[..(bytes.Length / 2)], flipped, [.. "tdrc wind model 2\n"u8, .. bytes[18..]] })
        {
            Assert.Throws<InvalidDataException>(() => WindModel.Load(new MemoryStream(damaged)));
        }
    }

    [Fact]
    public void A_model_that_has_seen_the_future_or_other_farms_is_refused()
    {
        Assert.Throws<ArgumentException>(() => Forecaster(Day(119), Model));
        Farm[] grown = [Farms[0] with { CapacityMw = 120 }, Farms[1], Farms[2]];
        Assert.Throws<ArgumentException>(() => new WindForecaster(grown, Hourly.CompletedBy(Day(121)), null, Model));
    }

    [Fact]
    public void Our_trees_give_what_FastTree_gives()
    {
        var random = new Random(3);
        var examples = Enumerable.Range(0, 1003).Select(_ =>
        {
            float[] x = [.. Enumerable.Range(0, Situation.TreeFeatures).Select(_ => random.NextSingle())];
            return new TreeExample { Features = x, Label = (x[2] > 0.5 ? x[7] : -x[7]) + x[20] };
        }).ToArray();
        var ours = new float[examples.Length];
        TreeTrainer.Train(examples, 20, 10).Predict([.. examples.SelectMany(example => example.Features)], ours);

        var context = new MLContext();
        var scored = TreeTrainer.Fit(examples, 20, 10).Transform(context.Data.LoadFromEnumerable(examples));
        Assert.Equal(scored.GetColumn<float>("Score"), ours, (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.InRange(examples.Zip(ours, (example, value) => Math.Abs(example.Label - value)).Average(), 0, 0.2);
    }

    [Fact]
    public void The_providers_forecast_is_used_where_there_is_one_and_missed_where_there_is_none()
    {
        var provider = Hourly.CompletedBy(Day(41)).With((_, _, mw) => 0.8 * mw);
        var model = Train(Hourly.CompletedBy(Day(40)), provider);
        var forecaster = new WindForecaster(Farms, Hourly.CompletedBy(Day(40)), provider, model);
        var covered = forecaster.Issue(Day(40), Hour, 24, new StudySettings(), null, Cancellation);
        Assert.Empty(covered.Notes);
        Assert.All(
            Enumerable.Range(0, 24),
            t => Assert.Equal(Hourly.MeanMw(0, covered.Outlook.TimeOf(t), Hour), covered.Outlook.ForecastMw[0][t], tolerance: 5));

        forecaster.Observe(Hourly.CompletedBy(Day(41)));
        var blind = forecaster.Issue(Day(41), Hour, 24, new StudySettings(), null, Cancellation);
        Assert.Contains("provider's forecast does not cover", Assert.Single(blind.Notes));
        Assert.True(blind.Outlook.WidthMw(20) > 5 * covered.Outlook.WidthMw(20));
    }

    [Fact]
    public void A_live_value_moves_the_first_periods_and_fades()
    {
        var forecaster = Forecaster(Day(130), Model);
        var now = Day(130).AddMinutes(45);
        var plain = Issue(null);
        var westMw = plain.ForecastMw[0][0] > 50 ? plain.ForecastMw[0][0] - 30 : plain.ForecastMw[0][0] + 30;
        var live = Issue(new LiveWind(now, [westMw, plain.ForecastMw[1][0], plain.ForecastMw[2][0]]));
        Assert.Equal(westMw, live.ForecastMw[0][0], tolerance: 2);
        Assert.Equal(plain.ForecastMw[0][^1], live.ForecastMw[0][^1], tolerance: 2);
        Assert.True(live.WidthMw(0) < 0.5 * plain.WidthMw(0));

        Outlook Issue(LiveWind? wind) =>
            forecaster.Issue(now, TimeSpan.FromMinutes(15), 96, new StudySettings { Samples = 10 }, wind, Cancellation).Outlook;
    }

    [Theory]
    [InlineData(5)]
    [InlineData(7)]
    [InlineData(60)]
    public void Any_period_is_a_mean_of_the_lead_windows(int stepMinutes)
    {
        var leads = new LeadGrid(TimeSpan.FromMinutes(stepMinutes));
        Assert.True(leads.Windows[^1].End * stepMinutes >= 48 * 60);
        foreach (var rows in new[] { 0.25, 1, 3, 12 })
        {
            for (var from = 0.0; from < leads.Windows[^1].End + 20; from += 0.75)
            {
                var blend = leads.Over(from, from + rows);
                Assert.Equal(1, blend.Weights.Sum(), 1e-12);
                Assert.All(blend.Weights, weight => Assert.InRange(weight, 0, 1));
                var centre = blend.Weights.Select((weight, i) => weight * leads.Windows[blend.FirstWindow + i].Centre).Sum();
                Assert.Equal(Math.Min(from + (rows / 2), leads.Windows[^1].Centre), centre, leads.Windows[blend.FirstWindow].Rows * 2.0);
            }
        }
    }
}
