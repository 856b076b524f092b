namespace Tdrc.Wind;

/// <summary>A run of rows, counted from the first row that the forecast does not know.</summary>
internal readonly record struct LeadWindow(int First, int Rows)
{
    public int End => First + Rows;

    public double Centre => First + (Rows / 2.0);
}

/// <summary>A period as a weighted sum of neighbouring windows of a <see cref="LeadGrid"/>.</summary>
internal readonly record struct Blend(int FirstWindow, double[] Weights);

/// <summary>The windows that are forecast: fine at first, coarser further out, to 48 hours. Window 0 is the last known row.</summary>
internal sealed class LeadGrid
{
    public LeadGrid(TimeSpan step)
    {
        List<LeadWindow> windows = [new(-1, 1)];
        while (step * windows[^1].End is var lead && lead < TimeSpan.FromHours(48))
        {
            var minutes = lead.TotalHours switch { < 0.5 => 5, < 2 => 15, < 24 => 60, < 36 => 120, _ => 240 };
            windows.Add(new LeadWindow(windows[^1].End, Math.Max(1, (int)Math.Round(minutes / step.TotalMinutes))));
        }

        Windows = [.. windows];
    }

    public LeadWindow[] Windows { get; }

    /// <summary>The mean over rows <paramref name="from"/> to <paramref name="to"/>. The last window goes on for ever.</summary>
    public Blend Over(double from, double to)
    {
        var centre = (from + to) / 2;
        var first = Array.FindLastIndex(Windows, window => window.First <= from);
        if (to - from < Windows[first].Rows || first == Windows.Length - 1)
        {
            return At(centre);
        }

        var weights = Windows[first..].TakeWhile(window => window.First < to)
            .Select(window => (Math.Min(to, window == Windows[^1] ? to : window.End) - Math.Max(from, window.First)) / (to - from));
        return new Blend(first, [.. weights]);
    }

    /// <summary>The value at an instant, on straight lines between the windows' centres.</summary>
    public Blend At(double lead)
    {
        var before = Array.FindLastIndex(Windows, window => window.Centre <= lead);
        if (before == Windows.Length - 1)
        {
            return new Blend(before, [1]);
        }

        var onward = (lead - Windows[before].Centre) / (Windows[before + 1].Centre - Windows[before].Centre);
        return new Blend(before, [1 - onward, onward]);
    }
}
