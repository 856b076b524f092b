using System.IO.Compression;
using System.Security;
using System.Text;

namespace Tdrc.Cases.Tests;

/// <summary>Invented numbers in the layouts of publishers of series.</summary>
internal static class Downloads
{
    /// <summary>The day that the clocks go forward, with the empty row for the hour that does not exist.</summary>
    public const string EntsoEOld = """
        "Time (CET/CEST)","Day-ahead Total Load Forecast [MW] - BZN|XX","Actual Total Load [MW] - BZN|XX"
        "31.03.2024 01:00 - 31.03.2024 02:00","98","100"
        "31.03.2024 02:00 - 31.03.2024 03:00","",""
        "31.03.2024 03:00 - 31.03.2024 04:00","99","101"
        "31.03.2024 04:00 - 31.03.2024 05:00","97","102"
        "31.03.2024 05:00 - 31.03.2024 06:00","96","-"
        """;

    public const string EntsoENew = """
        "MTU (CET/CEST)","Area","Actual Total Load (MW)","Day-ahead Total Load Forecast (MW)"
        "27/10/2024 01:00:00 - 27/10/2024 02:00:00 (CEST)","BZN|XX","100.00","n/e"
        "27/10/2024 02:00:00 (CEST) - 27/10/2024 02:00:00 (CET)","BZN|XX","101.00","n/e"
        "27/10/2024 02:00:00 (CET) - 27/10/2024 03:00:00","BZN|XX","102.00","n/e"
        """;

    public const string Eia930 = """
        "Balancing Authority","Data Date","Hour Number","Local Time at End of Hour","UTC Time at End of Hour","Demand Forecast (MW)","Demand (MW)","Demand (MW) (Adjusted)","Region"
        AAA,01/02/2024,1,01/02/2024 1:00:00 AM,01/02/2024 6:00:00 AM,"9,900","100,000","1,000",EAST
        AAA,01/02/2024,2,01/02/2024 2:00:00 AM,01/02/2024 7:00:00 AM,"9,900","101,000","1,000",EAST
        AAA,01/02/2024,3,01/02/2024 3:00:00 AM,01/02/2024 8:00:00 AM,"9,900","102,000","1,000",EAST
        BBB,01/02/2024,1,01/02/2024 1:00:00 AM,01/02/2024 6:00:00 AM,500,510,510,EAST
        BBB,01/02/2024,2,01/02/2024 2:00:00 AM,01/02/2024 7:00:00 AM,500,520,520,EAST
        BBB,01/02/2024,3,01/02/2024 3:00:00 AM,01/02/2024 8:00:00 AM,500,530,530,EAST
        """;

    public const string Pjm = """
        datetime_beginning_utc,datetime_beginning_ept,nerc_region,mkt_region,zone,load_area,mw,is_verified
        11/3/2024 5:00:00 AM,11/3/2024 1:00:00 AM,RFC,WEST,Z,ZA,100,True
        11/3/2024 5:00:00 AM,11/3/2024 1:00:00 AM,RFC,WEST,Z,ZB,7,True
        11/3/2024 6:00:00 AM,11/3/2024 1:00:00 AM,RFC,WEST,Z,ZA,101,True
        11/3/2024 6:00:00 AM,11/3/2024 1:00:00 AM,RFC,WEST,Z,ZB,7,True
        11/3/2024 7:00:00 AM,11/3/2024 2:00:00 AM,RFC,WEST,Z,ZA,102,True
        11/3/2024 7:00:00 AM,11/3/2024 2:00:00 AM,RFC,WEST,Z,ZB,7,True
        """;

    public const string OpenPowerSystemData = """
        utc_timestamp,cet_cest_timestamp,XX_load_actual_entsoe_transparency,XX_wind_onshore_generation_actual
        2018-12-31T23:00:00Z,2019-01-01T00:00:00+0100,,
        2019-01-01T00:00:00Z,2019-01-01T01:00:00+0100,100,5
        2019-01-01T01:00:00Z,2019-01-01T02:00:00+0100,101,6
        2019-01-01T02:00:00Z,2019-01-01T03:00:00+0100,102,7
        """;

    public const string Ninja = """
        # Wind at a point - 50.000, 10.000 - Version: 1.3
        # Units: time in UTC, local_time in Europe/Berlin, electricity in kW, wind_speed in m/s
        # {"units": {"time": "UTC", "electricity": "kW"}, "params": {"date_from": "2019-01-01", "capacity": "1"}}
        time,local_time,electricity,wind_speed
        2019-01-01 00:00,2019-01-01 01:00,0.500,8.1
        2019-01-01 01:00,2019-01-01 02:00,0.505,8.2
        2019-01-01 02:00,2019-01-01 03:00,0.510,8.3
        """;

    public const string WindToolkit = """
        SiteID,2012,Site Timezone,-7,Data Timezone,-7,Longitude,-105.1,Latitude,40.2
        Year,Month,Day,Hour,Minute,power (MW),wind speed at 100m (m/s)
        2012,1,1,0,0,100,8.1
        2012,1,1,0,5,101,8.2
        2012,1,1,0,10,102,8.3
        """;

    public const string RtsGmlc = """
        Year,Month,Day,Period,1,2,3
        2020,1,1,286,50,30,20
        2020,1,1,287,50,30,21
        2020,1,1,288,50,30,22
        """;

    /// <summary>A workbook. A cell is text, a number, a date and time, or a time of day.</summary>
    public static byte[] Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string Each(Func<string, int, string> part) => string.Concat(sheets.Select((sheet, at) => part(sheet.Name, at + 1)));

        return Zip(
        [
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>"
                + Each((name, n) => $"<sheet name='{name}' sheetId='{n}' r:id='r{n}'/>") + "</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each((_, n) => $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>")
                + $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"),
            ("xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='20'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, at) => (
                $"xl/worksheets/sheet{at + 1}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Rows.Select(Row))}</sheetData></worksheet>")),
        ]);
    }

    public static byte[] Zip(IEnumerable<(string Name, string Text)> parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                using var part = archive.CreateEntry(name).Open();
                part.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    private static string Row(object?[] cells, int at) => $"<row r='{at + 1}'>" + string.Concat(cells.Select(cell => cell switch
    {
        null => "<c/>",
        string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        DateTime time => $"<c s='1'><v>{time.ToOADate().Text()}</v></c>",
        TimeSpan clock => $"<c s='2'><v>{clock.TotalDays.Text()}</v></c>",
        _ => FormattableString.Invariant($"<c><v>{cell}</v></c>"),
    })) + "</row>";
}
