using Microsoft.Extensions.Time.Testing;
using Tdrc.Cli;
using Tdrc.Dispatch;

namespace Tdrc.Platform.Tests;

public sealed class LiveBoundsTests
{
    [Fact]
    public void A_line_comes_each_second_while_the_solver_is_silent_and_none_after_the_end()
    {
        var (time, second) = (new FakeTimeProvider(), TimeSpan.FromSeconds(1));
        using var error = new StringWriter();
        using (var live = new LiveBounds(new Terminal(TextWriter.Null, error), time))
        {
            time.Advance(second);
            live.BeginSolve();
            live.Show(new SolveProgress(0, 80, double.PositiveInfinity));
            live.Show(new SolveProgress(0, 90, double.PositiveInfinity));
            time.Advance(second);
            live.Show(new SolveProgress(1, 90, 100));
        }

        time.Advance(second);

        string[] expected =
        [
            "1.0 s forecasting",
            "1.0 s cost none bound none gap none",
            "1.0 s cost none bound $80.00 gap none",
            "2.0 s cost none bound $90.00 gap none",
            "2.0 s cost $100.00 bound $90.00 gap 10.0000%",
        ];
        var lines = error.ToString().TrimEnd().Split(Environment.NewLine);
        Assert.Equal(expected, lines.Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))));
    }
}
