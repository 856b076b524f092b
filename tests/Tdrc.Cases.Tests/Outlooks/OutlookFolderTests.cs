namespace Tdrc.Cases.Tests;

public sealed class OutlookFolderTests : IDisposable
{
    private const string Folder = "outlooks/day";
    private const string First = "2024-03-07T00:00Z";
    private const string Second = "2024-03-07T01:00Z";

    private readonly TinyCase _case = new TinyCase()
        .With($"{Folder}/forecast.csv", $"time,North\n{First},10\n{Second},40.01\n")
        .With($"{Folder}/sigma.csv", $"time,North,load_error_mw\n{Second},2,4\n{First},1,3\n")
        .With($"{Folder}/scenarios.csv", $"""
            scenario,probability,time,North,load_error_mw
            low,0.33,{First},5,1
            high,0.66,{Second},16,-4
            high,0.66,{First},15,-3
            low,0.33,{Second},6,2
            """);

    public void Dispose() => _case.Dispose();

    [Fact]
    public void Rows_are_sorted_and_rounding_is_taken_out()
    {
        var outlook = Read();

        Assert.Equal((First, TimeSpan.FromHours(1), 2), (TimeText.Format(outlook.Start), outlook.Period, outlook.PeriodCount));
        Assert.Equal([10, 40], Assert.Single(outlook.ForecastMw));
        Assert.Equal([1, 2], Assert.Single(outlook.SigmaMw!));
        Assert.Equal([3, 4], outlook.LoadSigmaMw!);
        Assert.Equal([15, 16], outlook.Scenarios[1].WindMw[0]);
        Assert.Equal([-3, -4], outlook.Scenarios[1].LoadErrorMw!);
        Assert.Equal(2.0 / 3, outlook.Scenarios[1].Probability, 12);
    }

    [Fact]
    public void Writing_replaces_the_whole_outlook()
    {
        var withSigma = Read();
        var withBand =
            withSigma with { SigmaMw = null, LoadSigmaMw = null, Band = new WindBand("gaussian", 0.01, 0.02, [-1, 2], [30, 40]) };
        foreach (var outlook in new[] { withBand, withSigma })
        {
            OutlookFolder.Write(outlook, _case.Load().Farms, _case.PathOf(Folder));
            Assert.Equivalent(outlook, Read(), strict: true);
        }
    }

    [Theory]
    [InlineData("scenarios.csv", $"scenario,probability,time,North\na,0.9,{First},1\na,0.9,{Second},1", "add up to 0.9, not 1")]
    [InlineData(
        "scenarios.csv", $"scenario,probability,time,North\na,1,{First},1\na,0.5,{Second},1", "line 3, column probability: differs")]
    [InlineData("scenarios.csv", $"scenario,probability,time,North\na,1,{First},1", "scenario 'a' has 1 rows of 60 minutes")]
    [InlineData("forecast.csv", $"time,North\n{First},1\n{Second},", "line 3, column North: is empty")]
    [InlineData("sigma.csv", $"time,North\n{First},1\n{Second},-1", "line 3, column North: '-1' is below 0")]
    [InlineData(
        "band.csv", $"time,low_mw,high_mw,gamma_lsl,gamma_wpcl\n{First},1,2,0.1,0.1\n{Second},3,2,0.1,0.1", "line 3, column low_mw")]
    public void A_fault_gives_one_problem(string file, string text, string cause)
    {
        var problem = Assert.Single(_case.With($"{Folder}/{file}", text).Problems());

        Assert.StartsWith($"{Folder}/{file}", problem);
        Assert.Contains(cause, problem);
    }

    [Fact]
    public void It_needs_a_band_or_sigmas()
    {
        File.Delete(_case.PathOf($"{Folder}/sigma.csv"));

        Assert.Contains("sigma.csv: file not found", Assert.Throws<InputException>(Read).Message);
    }

    private Outlook Read() => OutlookFolder.Read(_case.PathOf(Folder), _case.Load());
}
