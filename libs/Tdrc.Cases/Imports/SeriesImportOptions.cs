namespace Tdrc.Cases;

/// <summary>
/// What to take from a downloaded file, and what the file cannot say about itself. Messages name the flags of <c>tdrc</c>.
/// </summary>
public sealed record SeriesImportOptions
{
    /// <summary>By name or number. None means the only column of values.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>What to call the columns. None keeps their names.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>Factors on the values in MW: one for all columns, or one each.</summary>
    public IReadOnlyList<double> Scales { get; init; } = [];

    /// <summary>Adds the columns up into one.</summary>
    public bool Sum { get; init; }

    /// <summary>"COLUMN=TEXT": the rows to read, of a file that stacks several series.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Null finds it.</summary>
    public string? TimeColumn { get; init; }

    /// <summary>Null follows the header, and else takes starts.</summary>
    public TimeMarks? TimeMarks { get; init; }

    /// <summary>Gaps up to this long get a straight line.</summary>
    public TimeSpan FillGaps { get; init; }

    /// <summary>Of a workbook. Null takes the first that holds a series.</summary>
    public string? Sheet { get; init; }

    public FileConventions Conventions { get; init; } = new();
}
