using System.CommandLine;
using Tdrc.Cases;

namespace Tdrc.Cli;

/// <summary><c>--format</c>, for a command whose <c>--out</c> writes tables.</summary>
internal sealed class FormatOption : Option<string>
{
    private readonly Option<string> _output;

    public FormatOption(Option<string> output)
        : base("--format")
    {
        _output = output;
        Description = $"The format of the tables that {output.Name} writes. The default is csv.";
        HelpName = string.Join('|', EnumText.Names<TableFormat>());
    }

    public TableFormat Read(ParseResult parsed)
    {
        if (parsed.GetValue(this) is not { } text)
        {
            return TableFormat.Csv;
        }

        return parsed.GetValue(_output) is null
            ? throw new InputException(Name, "", $"only {_output.Name} writes tables; give it a folder")
            : EnumText.Parse<TableFormat>(text, Name);
    }
}
