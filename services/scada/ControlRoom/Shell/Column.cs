using Microsoft.AspNetCore.Components;
using Tdrc.Scada.ControlRoom.Grid;

namespace Tdrc.Scada.ControlRoom.Shell;

/// <param name="Key">What it is sorted by; null lies last.</param>
/// <param name="Style">The class of its cells.</param>
internal sealed record Column<TRow>(string Name, Func<TRow, IComparable?> Key, Func<TRow, RenderFragment> Cell, string Style = "number")
{
    /// <summary>A first click puts the largest number on top, but the first name.</summary>
    public bool StartsDescending => Style != "tight";
}

/// <summary>The usual kinds of column, for rows of one type.</summary>
internal sealed class Columns<TRow>
{
    private readonly List<Column<TRow>> _all = [];

    public IReadOnlyList<Column<TRow>> All => _all;

    public Columns<TRow> Add(string name, Func<TRow, IComparable?> key, Func<TRow, RenderFragment> cell, string style = "tight")
    {
        _all.Add(new Column<TRow>(name, key, cell, style));
        return this;
    }

    public Columns<TRow> Text(string name, Func<TRow, string> text) => Add(name, text, row => Bits.Text(text(row)));

    public Columns<TRow> Number(string name, Func<TRow, double?> value, int decimals = 0) =>
        Add(name, row => value(row), row => Bits.Text(Words.Number(value(row), decimals)), "number");

    public Columns<TRow> Live(string name, Func<TRow, LiveValue> value, int decimals = 1) =>
        Add(name, row => value(row).Value, row => Bits.Value(value(row), known => Words.Number(known, decimals)), "number");

    /// <summary>A bar and a percentage.</summary>
    public Columns<TRow> Share(string name, Func<TRow, LiveValue> share, bool warnsAboveFull = false) =>
        Add(name, row => share(row).Value, row => Bits.Share(share(row), warnsAboveFull && share(row).Believed > 1), "half");
}
