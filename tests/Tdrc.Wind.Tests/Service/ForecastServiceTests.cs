using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Tdrc.Cases;
using Tdrc.Forecast;
using Tdrc.Hosting;
using Tdrc.V1;
using static Tdrc.Wind.Tests.TestWind;

namespace Tdrc.Wind.Tests;

/// <summary>The real service over gRPC and TLS, with a stand-in for SCADA. It runs alone, as it waits for trainings.</summary>
[Collection(nameof(ForecastServiceTests))]
[CollectionDefinition(nameof(ForecastServiceTests), DisableParallelization = true)]
public sealed class ForecastServiceTests : IAsyncLifetime
{
    private readonly FakeScada _scada = new(Hourly);
    private readonly GridClock _clock = new(TimeProvider.System);
    private readonly List<GrpcChannel> _channels = [];
    private ServiceTestbed _testbed = null!;

    private string ModelPath => _testbed.Data.Combine(Path.Combine(ServiceNames.Forecast, ForecastStore.ModelFile));

    public async ValueTask InitializeAsync() => _testbed = await ServiceTestbed.StartAsync();

    public async ValueTask DisposeAsync()
    {
        _channels.ForEach(channel => channel.Dispose());
        await _testbed.DisposeAsync();
    }

    [Fact]
    public async Task It_trains_on_the_case_follows_SCADA_and_keeps_its_model_across_a_restart()
    {
        var service = await StartAsync(Day(20));
        Assert.False((await GetAsync()).IsFallback);
        var written = File.GetLastWriteTimeUtc(ModelPath);

        // After the first start the case's wind is wrong, so an outlook that matches the library's took all of it from SCADA.
        SetTime(Day(22).AddMinutes(5));
        _scada.Lag = TimeSpan.FromMinutes(20);
        var outlook = await GetAsync();
        var heard = _scada.Now - _scada.Lag;
        var live = new LiveWind(heard, [.. Farms.Select((_, farm) => Hourly.InterpolateMw(farm, heard))]);
        var expected = Forecaster(heard, StoredModel()).Issue(_scada.Now, Hour / 4, 4, new StudySettings(), live, Cancellation).Outlook;
        Assert.Equal(expected.ForecastMw[2], outlook.Forecast[2].Mw);
        Assert.Equal(expected.Band!.LowMw, outlook.LowMw);
        Assert.Equal(expected.Scenarios[4].WindMw[1], outlook.Scenarios[4].Wind[1].Mw);
        Assert.Empty(outlook.Notes);

        await _testbed.StopAsync(service);
        await StartAsync(_scada.Now);
        Assert.Equal(outlook, await GetAsync());
        Assert.Equal(written, File.GetLastWriteTimeUtc(ModelPath));

        var track = await Client(ServiceNames.Scada).GetTrackRecordAsync(new() { LeadMinutes = 60 }, cancellationToken: Cancellation);
        Assert.InRange(track.Rows.Count, (14 * 24) - 2, 14 * 24);
        Assert.Equal(Hourly.TotalMw(Day(22).AddHours(-2), Hour), track.Rows[^1].ActualMw, 1e-6);

        SetTime(Day(26));
        await Wait.UntilAsync(() => File.GetLastWriteTimeUtc(ModelPath) != written);
        Assert.Equal(Day(26) - Hour, StoredModel().TrainedUntil);
    }

    [Fact]
    public async Task It_says_when_it_has_no_model_or_no_SCADA_and_trains_once_the_history_is_long_enough()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(ModelPath)!);
        await File.WriteAllTextAsync(ModelPath, "not a model", Cancellation);
        _scada.IsDown = true;
        await StartAsync(Day(10));
        var outlook = await GetAsync();
        Assert.True(outlook.IsFallback);
        Assert.Equal(Hourly.MeanMw(0, Day(10) - Hour, Hour), outlook.Forecast[0].Mw[3], 1e-3);
        Assert.Contains(outlook.Notes, note => note.StartsWith("SCADA does not answer", StringComparison.Ordinal));
        Assert.Contains(outlook.Notes, note => note.Contains("persistence", StringComparison.Ordinal));

        _scada.IsDown = false;
        SetTime(Day(15));
        await Wait.UntilAsync(() => new FileInfo(ModelPath).Length > "not a model".Length);
        await Wait.UntilAsync(async () => !(await GetAsync()).IsFallback);
        Assert.Equal(Day(15), StoredModel().TrainedUntil);
    }

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(20, 10)]
    [InlineData(180, 160)]
    [InlineData(1e9, 180)]
    public void A_call_waits_for_the_first_model_and_keeps_time_to_answer_without_it(double leftSeconds, double waitSeconds) =>
        Assert.Equal(waitSeconds, WindForecastApi.LongestWaitFor(TimeSpan.FromSeconds(leftSeconds)).TotalSeconds);

    [Fact]
    public async Task It_takes_a_requests_settings_and_refuses_bad_requests_and_other_services()
    {
        await StartAsync(Day(1));
        var outlook = await GetAsync(request => (request.Band, request.GammaLsl, request.Clusters) = ("gaussian", 0.01, 3));
        Assert.Equal(("gaussian", 0.01, 0.05, 3), (outlook.Band, outlook.GammaLsl, outlook.GammaWpcl, outlook.Scenarios.Count));
        var tails = await GetAsync(request => (request.Scenarios, request.Clusters) = ("tails", 3));
        Assert.Equal([0.84, 0.09, 0.07], tails.Scenarios.Select(one => Math.Round(one.Probability, 9)));

        (string Field, Action<OutlookRequest> Spoil)[] faults =
        [
            ("period_minutes", request => request.PeriodMinutes = 0),
            ("period_count", request => request.PeriodCount = int.MaxValue),
            ("start_ms", request => request.StartMs = long.MaxValue),
            ("gamma_lsl", request => request.GammaLsl = double.NaN),
            ("band", request => request.Band = "wide"),
            ("samples", request => request.Samples = -1),
        ];
        foreach (var (field, spoil) in faults)
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(() => GetAsync(spoil));
            Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
            Assert.Contains(field, refusal.Status.Detail);
        }

        var denied = await Assert.ThrowsAsync<RpcException>(
            async () => await Client(ServiceNames.Fep).GetOutlookAsync(new OutlookRequest(), cancellationToken: Cancellation));
        Assert.Equal(StatusCode.PermissionDenied, denied.StatusCode);
    }

    [Theory]
    [InlineData(-3.0, 0)]
    [InlineData(2.02, 48)]
    [InlineData(30, 720)]
    public void The_seed_ends_at_the_first_start_whether_the_case_begins_after_it_or_ends_before_it(double day, int rows)
    {
        var wind = Hourly.CompletedBy(Day(5));
        var seed = new WindHistory(wind, Day(day), new ScadaWind(_scada, Case(wind), TimeProvider.System)).Seed;
        Assert.Equal((rows, Day(Math.Floor(day))), (seed.RowCount, seed.End));
        Assert.Equal(Math.Min(rows, 120), seed.Column(0).ToArray().Count(double.IsFinite));
    }

    private async Task<WebApplication> StartAsync(DateTimeOffset now)
    {
        var firstStart = _clock.IsSet ? Day(20) : now;
        SetTime(now);
        var launch = _testbed.Launch(("Platform:ServicePort", $"{_testbed.ForecastPort}"));
        var service = await _testbed.RunAsync(ForecastService.Build(launch with
        {
            Case = Case(Hourly.With((_, time, mw) => time < firstStart ? mw : 0)),
            Customise = web => web.Services.AddSingleton<GridData.GridDataClient>(_scada).AddSingleton(_clock),
        }));
        await Wait.UntilAsync(() => service.Services.GetRequiredService<ModelKeeper>().Problem is null);
        return service;
    }

    private void SetTime(DateTimeOffset now)
    {
        _scada.Now = now;
        _clock.Set(now, speed: 0);
    }

    private WindModel StoredModel() => WindModel.Load(new MemoryStream(File.ReadAllBytes(ModelPath)));

    private WindForecast.WindForecastClient Client(string caller)
    {
        _channels.Add(
            _testbed.IdentityOf(caller).OpenChannel(new Uri($"https://127.0.0.1:{_testbed.ForecastPort}"), ServiceNames.Forecast));
        return new WindForecast.WindForecastClient(_channels[^1]);
    }

    private async Task<WindOutlook> GetAsync(Action<OutlookRequest>? change = null)
    {
        var request = new OutlookRequest { StartMs = _scada.Now.ToUnixTimeMilliseconds(), PeriodMinutes = 15, PeriodCount = 4 };
        change?.Invoke(request);
        return await Client(ServiceNames.Ems).GetOutlookAsync(request, cancellationToken: Cancellation);
    }
}
