using Tdrc.Cases;
using Tdrc.Cli;

namespace Tdrc.Platform.Tests;

public sealed class ModelCacheTests : IDisposable
{
    private static readonly Farm[] Farms = [new("W", 1, 100)];

    private readonly TempFolder _folder = new();

    private string Cache => _folder.Combine("cache");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_same_record_gets_the_same_model_back_and_any_other_record_does_not()
    {
        var (first, second, edited) = (Get(Wind()), Get(Wind()), Get(Wind(lastMw: 51)));

        Assert.StartsWith("Learning", first.Notes);
        Assert.StartsWith("Using the model learnt earlier", second.Notes);
        Assert.Equal(first.Model, second.Model);
        Assert.StartsWith("Learning", edited.Notes);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.5)]
    public void A_damaged_model_is_named_and_replaced(double shareKept)
    {
        var whole = Get(Wind());
        var path = Assert.Single(Directory.GetFiles(Cache));
        File.WriteAllBytes(path, whole.Model[..(int)(shareKept * whole.Model.Length)]);

        var again = Get(Wind());

        Assert.Contains($"{path}: this cached model is damaged", again.Notes);
        Assert.Equal(whole.Model, again.Model);
        Assert.Equal(whole.Model, File.ReadAllBytes(path));
    }

    [Fact]
    public void A_cache_that_cannot_be_written_costs_only_a_note()
    {
        _folder.Write("cache", "a file in the folder's place");

        Assert.Contains($"set {ModelCache.Variable} to a folder", Get(Wind()).Notes);
    }

    private static TimeSeries Wind(double lastMw = 50) => new(
        DateTimeOffset.UnixEpoch, TimeSpan.FromHours(1), ["W"],
        [[.. Enumerable.Range(0, 15 * 24).Select(hour => 50 + (40 * Math.Sin(hour / 7.0))), lastMw]]);

    private (byte[] Model, string Notes) Get(TimeSeries wind)
    {
        using var notes = new StringWriter();
        using var saved = new MemoryStream();
        new ModelCache(Cache, notes).LoadOrTrain(Farms, wind, provider: null, TestContext.Current.CancellationToken)!.Save(saved);
        return (saved.ToArray(), notes.ToString());
    }
}
