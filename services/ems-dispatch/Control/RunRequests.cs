using Tdrc.V1;

namespace Tdrc.Ems;

internal static class RunRequests
{
    /// <summary>The settings that the operator gave, as overrides of <c>study.json</c>.</summary>
    public static IReadOnlyList<string> Overrides(RunRequest request)
    {
        (bool IsGiven, string Key, double Value)[] settings =
        [
            (request.HasGammaLsl, "gamma_lsl", request.GammaLsl),
            (request.HasGammaWpcl, "gamma_wpcl", request.GammaWpcl),
            (request.HasBeta, "beta", request.Beta),
            (request.HasAlpha, "alpha", request.Alpha),
        ];
        return [.. settings.Where(setting => setting.IsGiven)
            .Select(setting => FormattableString.Invariant($"{setting.Key}={setting.Value}"))];
    }
}
