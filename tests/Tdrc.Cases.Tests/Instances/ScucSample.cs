namespace Tdrc.Cases.Tests;

/// <summary>Small instances of UnitCommitment.jl. They are written with single quotes.</summary>
internal static class ScucSample
{
    public const string On = "'Initial status (h)': 5, 'Initial power (MW)': 50";
    public const string Off = "'Initial status (h)': -5, 'Initial power (MW)': 0";

    /// <summary>
    /// Every section: a triangle with a limit and a contingency, both kinds of unit, a store, a reserve and a bidding load.
    /// </summary>
    public static string Full { get; } = Text(
        3,
        "'A': {'Load (MW)': 0}, 'B': {'Load (MW)': 5}, 'C': {'Load (MW)': [60, 120, 90]}",
        Unit("Cheap", "A", 10, 100, 10, $"{On}, 'Ramp up limit (MW)': 40, 'Reserve eligibility': ['r']")
            + "," + Unit(
            "Dear", "C", 20, 100, 30, $"{Off}, 'Startup delays (h)': [1, 9], 'Startup costs ($)': [50, 90], 'Minimum uptime (h)': 2")
            + ", 'Wind': {'Type': 'Profiled', 'Bus': 'B', 'Cost ($/MW)': 1, 'Maximum power (MW)': [10, 0, 5]}",
        Triangle("'Emergency flow limit (MW)': 80") + ", 'Contingencies': {'c': {'Affected lines': ['AB']}}, "
            + Store("C", "'Charge efficiency': 0.9")
            + ", 'Reserves': {'r': {'Type': 'Spinning', 'Amount (MW)': 5}}"
            + ", 'Price-sensitive loads': {'p': {'Bus': 'B', 'Revenue ($/MW)': 25, 'Demand (MW)': 8}}");

    public static string Text(int hours, string buses, string units, string sections = "", string parameters = "'Version': '0.4'") =>
        ($"{{'Parameters': {{{parameters}, 'Time horizon (h)': {hours}}},\n"
            + $"'Buses': {{{buses}}},\n'Generators': {{{units}}},\n{sections}}}").Replace('\'', '"');

    public static string Unit(string name, string bus, int minMw, int maxMw, int costPerMw, string rest) =>
        $"'{name}': {{'Bus': '{bus}', 'Production cost curve (MW)': [{minMw}, {maxMw}], "
        + $"'Production cost curve ($)': [{minMw * costPerMw}, {maxMw * costPerMw}], {rest}}}\n";

    /// <summary>Three equal lines, of which AC has the limits.</summary>
    public static string Triangle(string limits) => "'Transmission lines': {"
        + "'AB': {'Source bus': 'A', 'Target bus': 'B', 'Susceptance (S)': 10}, 'BC': {'Source bus': 'B', 'Target bus': 'C', 'Susceptance "
        + "(S)': 10},"
        + $"'AC': {{'Source bus': 'A', 'Target bus': 'C', 'Susceptance (S)': 10, {limits}}}}}\n";

    public static string Store(string bus, string rest) => $"'Storage units': {{'s': {{'Bus': '{bus}', 'Maximum level (MWh)': 100, "
        + "'Charge cost ($/MW)': 1, 'Discharge cost ($/MW)': 2, 'Maximum charge rate (MW)': 20, 'Maximum discharge rate (MW)': 20, "
        + $"{rest}}}}}\n";
}
