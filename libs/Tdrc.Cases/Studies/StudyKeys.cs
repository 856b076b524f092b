using static Tdrc.Cases.NumberRule;
using static Tdrc.Cases.StudyKey;

namespace Tdrc.Cases;

/// <summary>The keys of <c>study.json</c> and <c>--set</c>. A new setting is one more row of the table.</summary>
public static class StudyKeys
{
    private const int FormatVersion = 1;

    internal static IReadOnlyList<StudyKey> Table { get; } =
    [
        Number("format_version", new($"{FormatVersion} for this release", v => v == FormatVersion), _ => FormatVersion, (s, _) => s),
        Number("gamma_lsl", Probability, s => s.GammaLsl, (s, v) => s with { GammaLsl = v }),
        Number("gamma_wpcl", Probability, s => s.GammaWpcl, (s, v) => s with { GammaWpcl = v }),
        Number("beta", Between(0, 1), s => s.Beta, (s, v) => s with { Beta = v }),
        Number("alpha", Probability, s => s.Alpha, (s, v) => s with { Alpha = v }),
        Number("samples", Whole(1, 1_000_000), s => s.Samples, (s, v) => s with { Samples = (int)v }),
        Number("clusters", Whole(1, InputLimits.Scenarios), s => s.Clusters, (s, v) => s with { Clusters = (int)v }),
        Choice<ScenarioKind>("scenarios", s => s.Scenarios, (s, v) => s with { Scenarios = v }),
        Number("mu", Positive, s => s.Mu, (s, v) => s with { Mu = v }),
        Number("shed_cost", NotNegative, s => s.ShedCostPerMwh, (s, v) => s with { ShedCostPerMwh = v }),
        Number("curtail_cost", NotNegative, s => s.CurtailCostPerMwh, (s, v) => s with { CurtailCostPerMwh = v }),
        Choice<AmbiguityKind>("ambiguity", s => s.Ambiguity, (s, v) => s with { Ambiguity = v }),
        Choice<BandKind>("band", s => s.Band, (s, v) => s with { Band = v }),
        Number("load_error", Between(0, 0.2), s => s.LoadErrorShare, (s, v) => s with { LoadErrorShare = v }),
        Number("seed", Whole(int.MinValue, int.MaxValue), s => s.Seed, (s, v) => s with { Seed = (int)v }),
        Number("theta_1", NotNegative, s => s.Theta1, (s, v) => s with { Theta1 = v }),
        Number("theta_inf", NotNegative, s => s.ThetaInf, (s, v) => s with { ThetaInf = v }),
        Number("kl_radius", NotNegative, s => s.KlRadius, (s, v) => s with { KlRadius = v }),
        Number("wasserstein_radius", NotNegative, s => s.WassersteinRadius, (s, v) => s with { WassersteinRadius = v }),
        Number("reserve_up_min_mw", NotNegative, s => s.ReserveUpMinMw, (s, v) => s with { ReserveUpMinMw = v }),
        Number("reserve_up_max_mw", NotNegative, s => s.ReserveUpMaxMw, (s, v) => s with { ReserveUpMaxMw = v }),
        Number("reserve_down_min_mw", NotNegative, s => s.ReserveDownMinMw, (s, v) => s with { ReserveDownMinMw = v }),
        Number("reserve_down_max_mw", NotNegative, s => s.ReserveDownMaxMw, (s, v) => s with { ReserveDownMaxMw = v }),
        Number("storage_reserve_h", Between(0, 48), s => s.StorageReserveHours, (s, v) => s with { StorageReserveHours = v }),
        Number("period_minutes", new("60, 30 or 15", v => v is 60 or 30 or 15), s => s.PeriodMinutes,
            (s, v) => s with { PeriodMinutes = (int)v }),
        Number("horizon_h", Whole(1, 48), s => s.HorizonHours, (s, v) => s with { HorizonHours = (int)v }),
        Choice<SecurityKind>("security", s => s.Security, (s, v) => s with { Security = v }),
        Number("overload_cost", Positive, s => s.OverloadCostPerMwh, (s, v) => s with { OverloadCostPerMwh = v }),
        new("time_zone", s => s.Files.TimeZone.Id, (s, v) => s with { Files = s.Files with { TimeZone = Zone(v) } }, IsText: true),
        Choice<DateOrder>("date_order", s => s.Files.DateOrder, (s, v) => s with { Files = s.Files with { DateOrder = v } }),
        Choice<DecimalMark>("decimal_mark", s => s.Files.DecimalMark, (s, v) => s with { Files = s.Files with { DecimalMark = v } }),
        new("encoding", s => s.Files.Encoding?.WebName, (s, v) => s with { Files = s.Files with { Encoding = CodePage(v) } }, IsText: true),
        new("synthetic", s => s.Synthetic ? "true" : null, (s, v) => s with { Synthetic = Flag(v) }, IsText: false),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. Table.Select(key => key.Name)];

    /// <summary>Applies "key=value" overrides in order.</summary>
    public static StudySettings Apply(StudySettings settings, params IEnumerable<string> overrides) => Apply(settings, overrides, "--set");

    /// <param name="source">The flag or setting to blame.</param>
    public static StudySettings Apply(StudySettings settings, IEnumerable<string> overrides, string source)
    {
        var report = new InputReport();
        settings = Apply(settings, overrides, source, report);
        CheckTogether(settings, source, report);
        report.ThrowIfAny();
        return settings;
    }

    /// <summary>Every key that has a value, as text that <see cref="Apply(StudySettings, IEnumerable{string})"/> reads back.</summary>
    public static IReadOnlyDictionary<string, string> Values(StudySettings settings) =>
        Table.Where(key => key.Get(settings) is not null).ToDictionary(key => key.Name, key => key.Get(settings)!);

    internal static StudySettings Apply(StudySettings settings, IEnumerable<string> overrides, string source, InputReport report)
    {
        foreach (var assignment in overrides)
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value])
            {
                settings = Set(settings, name, value, cause => report.Fail(source, "", cause));
            }
            else
            {
                report.Fail(source, "", $"{Spelling.Quote(assignment)} is not key=value");
            }
        }

        return settings;
    }

    /// <param name="value">Null leaves the setting as it is.</param>
    internal static StudySettings Set(StudySettings settings, string name, string? value, Action<string> fail)
    {
        if (Table.FirstOrDefault(key => key.Name == Spelling.Key(name)) is not { } key)
        {
            var hint = Spelling.Suggest(name, Names) is { Length: > 0 } near ? near : $"; the keys are {string.Join(", ", Names)}";
            fail($"unknown key {Spelling.Quote(name)}{hint}");
            return settings;
        }

        try
        {
            return value is null ? settings : key.Set(settings, value);
        }
        catch (FormatException fault)
        {
            fail($"{key.Name}: {fault.Message}");
            return settings;
        }
    }

    internal static void CheckTogether(StudySettings settings, string source, InputReport report)
    {
        if (settings.ReserveUpMinMw > settings.ReserveUpMaxMw)
        {
            report.Fail(source, "", "reserve_up_min_mw is above reserve_up_max_mw");
        }

        if (settings.ReserveDownMinMw > settings.ReserveDownMaxMw)
        {
            report.Fail(source, "", "reserve_down_min_mw is above reserve_down_max_mw");
        }

        if (settings.GammaLsl + settings.GammaWpcl > 1)
        {
            report.Fail(source, "", "gamma_lsl and gamma_wpcl add up to more than 1, so the band's low edge would lie above its high edge");
        }
    }

    private static TimeZoneInfo Zone(string name) => TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone)
        ? zone
        : throw new FormatException($"{Spelling.Quote(name)} is not a time zone known here, such as Europe/Berlin"
            + Spelling.Suggest(name, TimeZoneInfo.GetSystemTimeZones().Select(known => known.Id)));

    private static System.Text.Encoding CodePage(string name) =>
        TextFile.FindEncoding(name) ?? throw new FormatException($"{Spelling.Quote(name)} is not a code page, such as windows-1251");

    private static bool Flag(string text) =>
        bool.TryParse(text, out var flag) ? flag : throw new FormatException($"{Spelling.Quote(text)} is neither true nor false");
}
