using MathNet.Numerics.Distributions;
using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>
/// Made-up wind that stands in for the errors of a fleet with too little history. It errs on the safe side: its farms are
/// gustier and move more in step than most real ones.
/// </summary>
internal static class GenericWind
{
    private const double SharedVariance = 0.7;
    private static readonly TimeSpan Length = TimeSpan.FromDays(120);
    private static readonly TimeSpan Memory = TimeSpan.FromHours(14);

    public static WindRecord Record(IReadOnlyList<Farm> farms, TimeSpan step)
    {
        // A case with no farms still needs errors to draw, for its load's sake. Those of a stand-in farm count for no megawatts.
        farms = farms.Count > 0 ? farms : [new Farm("", 0, 1)];
        var random = new Random(1);
        var kept = Math.Exp(-step / Memory);
        var columns = farms.Select(_ => new double[(int)(Length / step)]).ToArray();
        var own = new double[farms.Count];
        var shared = 0.0;
        for (var row = 0; row < (int)(Length / step); row++)
        {
            shared = Next(shared, SharedVariance);
            for (var farm = 0; farm < own.Length; farm++)
            {
                own[farm] = Next(own[farm], 1 - SharedVariance);
                columns[farm][row] = farms[farm].CapacityMw / (1 + Math.Exp(0.8 - (2.2 * (shared + own[farm]))));
            }
        }

        Farm[] windFarms = [.. farms.Select(farm => farm with { Kind = FarmKind.Wind })];
        return new WindRecord(windFarms, new TimeSeries(DateTimeOffset.UnixEpoch, step, [.. farms.Select(farm => farm.Id)], columns));

        double Next(double value, double variance) => (kept * value) + Normal.Sample(random, 0, Math.Sqrt(variance * (1 - (kept * kept))));
    }
}
