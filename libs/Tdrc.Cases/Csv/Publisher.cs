namespace Tdrc.Cases;

/// <summary>How a publisher of series writes dates and numbers, for one that its column names give away.</summary>
internal sealed record Publisher(DateOrder? DateOrder, DecimalMark? DecimalMark)
{
    private static readonly Publisher EntsoE = new(Cases.DateOrder.DayFirst, Cases.DecimalMark.Point);
    private static readonly Publisher American = new(Cases.DateOrder.MonthFirst, Cases.DecimalMark.Point);

    public static Publisher Unknown { get; } = new(null, null);

    /// <summary>A spreadsheet that saves the file again with another delimiter may have changed both.</summary>
    public static Publisher Of(IEnumerable<string> names, char delimiter) => delimiter != ',' ? Unknown : names.Select(Spelling.Key)
        .Select(key => key switch
        {
            "mtu_utc" or "mtu_cet/cest" or "mtu_eet/eest" or "mtu_wet/west" => EntsoE,
            "utc_time_at_end_of_hour" or "local_time_at_end_of_hour" or "datetime_beginning_ept" => American,
            _ => null,
        })
        .FirstOrDefault(known => known is not null) ?? Unknown;
}
