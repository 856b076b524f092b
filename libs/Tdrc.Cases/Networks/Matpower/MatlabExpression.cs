using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>Whole columns of a table of the case, counted from 1.</summary>
internal sealed record TableColumns(string Table, IReadOnlyList<int> Columns);

/// <summary>A number; or, with <paramref name="Of"/>, those columns times that number.</summary>
internal readonly record struct MatlabValue(double Factor, TableColumns? Of = null);

/// <summary>
/// Works out the arithmetic of a unit conversion: numbers, known names, a few functions, cells of the case's tables, and whole
/// columns times or over a number. Anything else has no value.
/// </summary>
internal sealed partial class MatlabExpression
{
    /// <summary>It bounds the depth of brackets too.</summary>
    private const int MaxLength = 400;

    private static readonly MatlabValue Unknown = new(double.NaN);

    private readonly string[] _tokens;
    private readonly MatpowerScope? _scope;
    private int _at;

    private MatlabExpression(string text, MatpowerScope? scope)
    {
        _tokens = [.. Token().Matches(text).Select(match => match.Value)];
        _scope = scope;
    }

    private string Next => _at < _tokens.Length ? _tokens[_at] : "";

    /// <param name="scope">Null for a cell of a table, which can name nothing.</param>
    public static MatlabValue? Evaluate(ReadOnlySpan<char> text, MatpowerScope? scope)
    {
        if (text.Length > MaxLength)
        {
            return null;
        }

        var expression = new MatlabExpression(text.ToString(), scope);
        var value = expression.Sum();
        return expression.Next == "" && double.IsFinite(value.Factor) ? value : null;
    }

    private static double NumberOf(MatlabValue value) => value.Of is null ? value.Factor : double.NaN;

    private MatlabValue Sum()
    {
        var value = Product();
        while (Next is "+" or "-")
        {
            var sign = Take() == "+" ? 1 : -1;
            value = new MatlabValue(NumberOf(value) + (sign * NumberOf(Product())));
        }

        return value;
    }

    private MatlabValue Product()
    {
        var value = Signed(Power);
        while (Next is "*" or ".*" or "/" or "./")
        {
            var divides = Take().EndsWith('/');
            var right = Signed(Power);
            if (divides)
            {
                value = value with { Factor = value.Factor / NumberOf(right) };
            }
            else
            {
                value = value.Of is null ? right with { Factor = value.Factor * right.Factor }
                    : value with { Factor = value.Factor * NumberOf(right) };
            }
        }

        return value;
    }

    private MatlabValue Signed(Func<MatlabValue> operand)
    {
        var sign = 1;
        while (Next is "+" or "-")
        {
            sign *= Take() == "+" ? 1 : -1;
        }

        var value = operand();
        return value with { Factor = sign * value.Factor };
    }

    private MatlabValue Power()
    {
        var value = Atom();
        while (Accept("^") || Accept(".^"))
        {
            var (number, exponent) = (NumberOf(value), NumberOf(Signed(Atom)));
            value = double.IsNaN(number + exponent) ? Unknown : new MatlabValue(Math.Pow(number, exponent));
        }

        return value;
    }

    private MatlabValue Atom()
    {
        var token = Take();
        if (token == "(")
        {
            var inner = Sum();
            return Accept(")") ? inner : Unknown;
        }

        if (Figure.TryParse(token, out var number))
        {
            return new MatlabValue(number);
        }

        if (token == _scope?.CaseName && Accept("."))
        {
            return Field(_scope, Take());
        }

        if (_scope?.ValueOf(token) is { } named)
        {
            return new MatlabValue(named);
        }

        return token == "pi" ? new MatlabValue(Math.PI) : Call(token);
    }

    private MatlabValue Call(string function)
    {
        if (Next != "(")
        {
            return Unknown;
        }

        var argument = NumberOf(Atom());
        return new MatlabValue(function switch
        {
            "sqrt" => Math.Sqrt(argument),
            "sin" => Math.Sin(argument),
            "cos" => Math.Cos(argument),
            "tan" => Math.Tan(argument),
            "asin" => Math.Asin(argument),
            "acos" => Math.Acos(argument),
            "atan" => Math.Atan(argument),
            _ => double.NaN,
        });
    }

    private MatlabValue Field(MatpowerScope scope, string table)
    {
        if (!Accept("("))
        {
            return new MatlabValue(table == "baseMVA" ? scope.Cell(table, 1, 1) : double.NaN);
        }

        int? row = Accept(":") ? null : Index();
        var columns = Accept(",") ? Columns() : [];
        if (!Accept(")") || columns.Count == 0)
        {
            return Unknown;
        }

        if (row is null)
        {
            return new MatlabValue(1, new TableColumns(table, columns));
        }

        return columns is [var column] ? new MatlabValue(scope.Cell(table, row.Value, column)) : Unknown;
    }

    /// <summary>One column, a range such as <c>3:4</c>, or a list of those in brackets.</summary>
    private List<int> Columns()
    {
        if (!Accept("["))
        {
            return Range();
        }

        List<int> columns = [];
        while (Next is not ("]" or ""))
        {
            columns.AddRange(Range());
            _ = Accept(",");
        }

        return Accept("]") ? columns : [];
    }

    private List<int> Range()
    {
        var first = Index();
        var last = Accept(":") ? Index() : first;
        return last - first is >= 0 and < MaxLength ? [.. Enumerable.Range(first, last - first + 1)] : [0];
    }

    /// <returns>0, which no table has, for what is no index.</returns>
    private int Index() => NumberOf(Atom()) is >= 1 and <= InputLimits.Branches and var index && double.IsInteger(index) ? (int)index : 0;

    private string Take() => _at < _tokens.Length ? _tokens[_at++] : "";

    private bool Accept(string token)
    {
        var found = Next == token;
        _at += found ? 1 : 0;
        return found;
    }

    [GeneratedRegex(@"([0-9]+(\.(?![*/^])[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?|[A-Za-z]\w*|\.[*/^]|\S", RegexOptions.ExplicitCapture)]
    private static partial Regex Token();
}
