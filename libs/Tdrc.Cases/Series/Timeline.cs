namespace Tdrc.Cases;

/// <summary>
/// A table's rows placed at a regular step, whatever their order in the file. A slot with no row is a gap, and a row that lasts
/// longer than the step fills several.
/// </summary>
internal sealed record Timeline(DateTimeOffset Start, TimeSpan Step, CsvRow?[] Slots)
{
    public const string Column = "time";

    public DateTimeOffset TimeOf(int slot) => Start.AddTicks(Step.Ticks * slot);

    public bool HasTimesOf(Timeline other) => (Start, Step, Slots.Length) == (other.Start, other.Step, other.Slots.Length);

    public override string ToString() => $"{Slots.Length} rows of {Step.TotalMinutes.Text()} minutes from {TimeText.Format(Start)}";

    /// <summary>The hours that a slot's row lasts.</summary>
    public double RowHours(int slot)
    {
        var (first, last) = (slot, slot);
        while (first > 0 && Slots[first - 1]?.Line == Slots[slot]?.Line)
        {
            first--;
        }

        while (last < Slots.Length - 1 && Slots[last + 1]?.Line == Slots[slot]?.Line)
        {
            last++;
        }

        return (last - first + 1) * Step.TotalHours;
    }
}
