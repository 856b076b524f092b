using System.CommandLine;
using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.Cli;

internal sealed class EvaluateOption : Option<string>
{
    public const string Flag = "--evaluate";

    private const int MostSamples = 100_000;

    public EvaluateOption()
        : base(Flag)
    {
        Description = "Test the schedule, with the network, on this many fresh samples of the wind.";
        HelpName = "N";
    }

    /// <returns>The number of samples; null if the option was left out.</returns>
    public int? Read(ParseResult parsed)
    {
        if (parsed.GetValue(this) is not { } text)
        {
            return null;
        }

        return int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 2 and <= MostSamples
            ? count
            : throw new InputException(Name, "", $"{Spelling.Quote(text)} is not a whole number from 2 to {MostSamples}, such as 1000");
    }
}
