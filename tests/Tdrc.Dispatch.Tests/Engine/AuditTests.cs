using Tdrc.Cases;
using static Tdrc.Dispatch.Tests.Grids;

namespace Tdrc.Dispatch.Tests;

/// <summary>Each test spoils a sound schedule, or makes its problem stricter, in one way.</summary>
public sealed class AuditTests
{
    private static readonly DispatchProblem Problem = Windy();
    private static readonly Lazy<Schedule> Sound = new(Problem.Optimum);

    private static readonly Dictionary<string, Func<DispatchProblem, DispatchProblem>> Stricter = new()
    {
        ["the maximum output"] = problem => WithUnit(problem, 0, unit => unit with { MaxMw = 60 }),
        ["the minimum output"] = problem => WithUnit(problem, 0, unit => unit with { MinMw = 40 }),
        ["the upward ramp"] = problem => WithUnit(problem, 0, unit => unit with { RampMwPerHour = 5, RampDownMwPerHour = 500 }),
        ["the downward ramp"] = problem => WithUnit(problem, 0, unit => unit with { RampDownMwPerHour = 5 }),
        ["the upward reserve limit"] = problem => WithUnit(problem, 0, unit => unit with { ReserveUpMaxMw = 0 }),
        ["the start-up limit"] = problem => WithUnit(problem, 1, unit => unit with { StartupMw = 10 }),
        ["the shut-down limit"] = problem => WithUnit(problem, 1, unit => unit with { ShutdownMw = 10 }),
        ["minimum up time"] = problem => WithUnit(problem, 1, unit => unit with { MinUpHours = 2 }),
        ["minimum down time"] = problem => WithUnit(problem, 1, unit => unit with { MinDownHours = 3 }),
        ["it must be on"] = problem => WithUnit(problem, 1, unit => unit with { MustRun = true }),
        ["it must be off"] = problem => WithUnit(problem, 0, unit => unit with { Outages = [new(Start, Start.AddMinutes(1))] }),
        ["the energy cost"] = problem => WithUnit(problem, 0, unit => unit with { EnergyCostPerMwh = 10.01 }),
        ["the start-up cost"] = problem => WithUnit(problem, 1, unit => unit with { StartupSteps = [new(2, 99)] }),
        ["the rating of branch 3"] = problem => problem with { Network = Triangle(59) },
        ["the emergency rating of branch 3"] = problem =>
            problem with { Network = Triangle(60, 70), Settings = new() { Security = SecurityKind.NMinus1 } },
        ["the balance at bus"] = problem => problem with { LoadMw = [[0, 0, 0.01], problem.LoadMw[1], problem.LoadMw[2]] },
        ["the band's low edge"] = problem => problem with { Settings = problem.Settings with { GammaLsl = 1e-9 } },
        ["the band's high edge"] = problem => problem with { Settings = problem.Settings with { GammaWpcl = 1e-9 } },
        ["the total upward reserve"] = problem => problem with { SpinningReserveMw = [0, 0, 50] },
        ["a line's rating"] = problem => problem with { Settings = problem.Settings with { Mu = 0.9 } },
        ["the recourse cost"] = problem => problem with { Settings = problem.Settings with { Samples = 10 } },
    };

    public static TheoryData<string> Faults => [.. Stricter.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_broken_limit_is_named(string fault)
    {
        Assert.Empty(Audit.Check(Problem, Sound.Value));
        Assert.Contains(Audit.Check(Stricter[fault](Problem), Sound.Value), finding => finding.Contains(fault, StringComparison.Ordinal));
    }

    [Fact]
    public void A_value_that_is_not_a_number_fails()
    {
        var units = Sound.Value.Units;

        Assert.NotEmpty(Audit.Check(Problem, Sound.Value with { Units = [units[0], units[1] with { ReserveUpMw = [double.NaN, 0, 0] }] }));
    }

    [Fact]
    public void A_response_may_not_use_reserve_that_was_not_bought()
    {
        Schedule spoiled = Sound.Value with { Units = [.. Sound.Value.Units.Select(unit => unit with { ReserveUpMw = [0, 0, 0] })] };

        Assert.Contains(Audit.Check(Problem, spoiled), finding => finding.Contains("the reserve of cheap", StringComparison.Ordinal));
    }

    private static DispatchProblem WithUnit(DispatchProblem problem, int index, Func<Unit, Unit> change) =>
        problem with { Units = [.. problem.Units.Select((unit, at) => at == index ? change(unit) : unit)] };

    // The line lets 90 MW through from the cheap unit, so the dear one runs in the middle period alone.
    private static DispatchProblem Windy()
    {
        var cheap = Unit("cheap", 1, 10, 200, 10) with { ReserveUpCostPerMwh = 1, ReserveDownCostPerMwh = 4 };
        var dear = Unit("dear", 3, 10, 200, 50) with
        {
            NoLoadCostPerHour = 200,
            InitialHours = -1,
            ReserveUpCostPerMwh = 6,
            ReserveDownCostPerMwh = 9,
        };
        var problem = Calm(Triangle(60), [cheap, dear], 50, 150, 50);
        return problem with
        {
            Farms = [new Farm("W", 3, 50)],
            Settings = new StudySettings { CurtailCostPerMwh = 5 },
            Outlook = problem.Outlook with
            {
                ForecastMw = [[20, 20, 20]],
                SigmaMw = [[3, 3, 3]],
                Scenarios = [new("low", 0.5, [[15, 15, 15]]), new("high", 0.5, [[35, 35, 35]])],
            },
        };
    }
}
