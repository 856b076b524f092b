using System.CommandLine;
using System.Globalization;
using Tdrc.Cases;
using Tdrc.PowerFlow;

namespace Tdrc.Cli;

/// <summary><c>tdrc estimate</c>: the state of a network file that fits a file of meters best.</summary>
internal sealed class EstimateCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _network = new("NETWORK") { Description = "A MATPOWER .m, PSS/E .raw or pandapower .json file." };
    private readonly Argument<string> _meters = new("METERS") { Description = "A CSV file with the columns kind, element, value, sigma." };
    private readonly Option<bool> _keep =
        new("--keep-bad-data") { Description = "Test the meters, but reject none and correct no breaker." };
    private readonly Option<bool> _noZeros =
        new("--no-zero-injections") { Description = "Do not hold the buses with no load and no generator at 0." };
    private readonly Option<string> _falseAlarms =
        new("--false-alarms") { Description = "The chance that sound meters fail a test; 0.01 by default.", HelpName = "SHARE" };
    private readonly Option<string> _decimalMark =
        new("--decimal-mark") { Description = "For numbers such as 10,100.", HelpName = "point|comma" };
    private readonly Option<bool> _json = CaseOptions.JsonOption();

    public EstimateCommand(Terminal terminal)
        : base("estimate", "Estimate the state of a network file from meters, and find the bad ones.")
    {
        _terminal = terminal;
        Add(_network);
        Add(_meters);
        Array.ForEach<Option>([_keep, _noZeros, _falseAlarms, _decimalMark, _json], Add);
        SetAction((parsed, cancellation) => Task.FromResult(Run(parsed, cancellation)));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        var options = ReadOptions(parsed);
        DecimalMark? decimalMark = parsed.GetValue(_decimalMark) is { } mark ? EnumText.Parse<DecimalMark>(mark, _decimalMark.Name) : null;
        var networkPath = parsed.GetRequiredValue(_network);
        var metersPath = parsed.GetRequiredValue(_meters);
        var reading = new InputReport();
        var network = NetworkFile.Read(networkPath, reading);
        var meters = MeterFile.Read(metersPath, network, reading, decimalMark);
        _terminal.WriteNotes(reading.Notes);

        var zeros = parsed.GetValue(_noZeros) ? [] : NetworkPriors.ZeroInjections(network, meters);
        Measurement[] all = [.. meters, .. zeros, .. NetworkPriors.Forecasts(network, meters)];
        EstimateReport report;
        try
        {
            report = EstimateReport.Of(network, all, new StateEstimator(network, options).Estimate(all, cancellation: cancellation));
        }
        catch (InputException fault)
        {
            throw new InputException([.. fault.Problems.Select(problem => problem with { Source = networkPath })]);
        }

        if (parsed.GetValue(_json))
        {
            _terminal.WriteJson(report);
        }
        else if (report.Status == FlowStatus.Converged)
        {
            EstimateTables.Write(report, _terminal.Results);
        }

        if (Complaint(report) is { } complaint)
        {
            _terminal.Error.WriteLine($"{(report.Status == FlowStatus.Converged ? "note" : "tdrc")}: {metersPath}: {complaint}");
        }

        return report.Status == FlowStatus.Converged ? ExitCode.Done : ExitCode.NoSolution;
    }

    private EstimatorOptions ReadOptions(ParseResult parsed)
    {
        var options = new EstimatorOptions { RejectsBadData = !parsed.GetValue(_keep) };
        if (parsed.GetValue(_falseAlarms) is not { } text)
        {
            return options;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var rate) && rate is >= 1e-9 and <= 0.5
            ? options with { FalseAlarmRate = rate }
            : throw new InputException(_falseAlarms.Name, "", $"{Spelling.Quote(text)} is not a share from 1e-9 to 0.5, such as 0.01");
    }

    private static string? Complaint(EstimateReport report) => report switch
    {
        { Status: FlowStatus.NoSource } => "no estimate: the meters show no voltage anywhere.",
        { Status: FlowStatus.NotConverged } =>
            "no estimate: no state fits these meters. Check that they are of this network, in MW, Mvar and pu, with generation positive.",
        { Consistent: false } =>
            "the meters in use still disagree by more than their sigmas allow; check the sigmas, the units and the network's data.",
        _ => null,
    };
}
