namespace Tdrc.Cases.Tests;

public sealed class StudyTests : IDisposable
{
    private readonly TinyCase _case = new();

    public void Dispose() => _case.Dispose();

    [Fact]
    public void Overrides_win_over_the_file_and_the_last_one_wins()
    {
        _case.With("study.json", """
            // Typed by hand.
            { "_comment": ["a"], "Beta": 0.9, "samples": "50", "mu": null, "ambiguity": "L1_LINF", "seed": 1e3, }
            """);

        var expected =
            new StudySettings { Beta = 0.7, Samples = 50, Seed = 1000, Band = BandKind.Gaussian, Security = SecurityKind.NMinus1 };
        Assert.Equal(expected, _case.Load("beta=0.5", "band = gaussian", "security=N-1", "beta=0.7").Settings);
    }

    [Fact]
    public void Each_key_sets_its_own_value_and_no_other()
    {
        var defaults = StudyKeys.Values(new StudySettings());
        foreach (var key in StudyKeys.Table.Where(key => !key.IsText && key.Name is not ("format_version" or "synthetic")))
        {
            var name = key.Name;
            var value = Record.Exception(() => key.Set(new StudySettings(), "0.125")) is null ? "0.125" : "15";

            Assert.Equal([new(name, value)], StudyKeys.Values(StudyKeys.Apply(new StudySettings(), $"{name}={value}")).Except(defaults));
        }
    }

    [Theory]
    [InlineData("beta", "--set: 'beta' is not key=value")]
    [InlineData("clusterz=3", "did you mean 'clusters'?")]
    [InlineData("clusters=2.5", "clusters: must be a whole number from 1 to 1000, not 2.5")]
    [InlineData("alpha=1", "alpha: must be above 0 and below 1, not 1")]
    [InlineData("mu=NaN", "mu: 'NaN' is not a number")]
    [InlineData("beta=0,9", "use a decimal point")]
    [InlineData("ambiguity=wasserstien", "did you mean 'wasserstein'?")]
    [InlineData("period_minutes=20", "must be 60, 30 or 15")]
    [InlineData("time_zone=Europe/Berlinn", "not a time zone")]
    [InlineData("gamma_lsl=0.99", "add up to more than 1")]
    [InlineData("format_version=2", "must be 1 for this release")]
    public void A_bad_override_is_refused(string assignment, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => CaseFolder.Load(_case.Path, assignment)).Message);

    [Theory]
    [InlineData("{\n \"beta\": 0.9\n \"mu\": 1 }", "study.json, line 3, column 2: not valid JSON")]
    [InlineData("{ \"beta\": 0.9 } {}", "not valid JSON")]
    [InlineData("{ \"beta\": 0.9, \"BETA\": 0.8 }", "'BETA' is set twice")]
    [InlineData("{ \"beta\": [0.9] }", "beta: '[0.9]' is not a number")]
    [InlineData("[]", "must hold one JSON object")]
    [InlineData("", "must hold one JSON object")]
    public void A_bad_file_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Single(_case.With("study.json", text).Problems()));
}
