using Npgsql;
using Tdrc.Cases;
using Tdrc.Scada.Api;
using Tdrc.Scada.Storage;
using Tdrc.V1;

namespace Tdrc.Scada.Tests.Api;

public sealed class RestTests(Peers peers)
{
    [Fact]
    public async Task Lists_come_in_pages_errors_as_problems_and_changes_on_the_stream()
    {
        await using var rig = await StartAsync(peers);
        List<string> paged = [];
        for (var after = ""; after is not null;)
        {
            var page = await rig.GetAsync($"points?limit=300&after={Uri.EscapeDataString(after)}");
            paged.AddRange(page.GetProperty("items").EnumerateArray().Select(point => point.Text("tag")));
            after = page.GetProperty("next").GetString();
        }

        Assert.Equal(4 + (4 * Grid.Units.Count) + (3 * Grid.Network.Branches.Count), paged.Distinct().Count());
        Assert.Equal(paged, (await rig.ItemsAsync("points")).Select(point => point.Text("tag")));
        foreach (var (path, status, cause) in new[]
        {
            ("points/nothing", 404, "no point 'nothing'"),
            ("points?limit=0", 400, "1 to 10000"),
            ($"trend?tag={Tags.LoadMw}&from=yesterday", 400, "from"),
            ($"trend?tag={Tags.LoadMw}&from={Iso(9)}&to={Iso(1)}", 400, "later"),
            ("export/samples.csv?tag=nothing", 404, "no point"),
        })
        {
            using var response = await rig.Api.GetAsync($"/api/v1/{path}", Stop);
            Assert.Equal((status, "application/problem+json"), ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType));
            Assert.Contains(cause, System.Text.Json.JsonElement.Parse(await response.Content.ReadAsStringAsync(Stop)).Text("detail"));
        }

        var description = await rig.GetAsync("openapi.json");
        Assert.StartsWith("3.1.", description.GetProperty("openapi").GetString());
        Assert.True(description.GetProperty("paths").TryGetProperty("/api/v1/selections/{id}/execute", out _));
        using var stream = new StreamReader(await rig.Api.GetStreamAsync($"/api/v1/stream?prefix={Tags.LoadMw}", Stop));
        rig.Feed(At(1, Tags.LoadMw, 1234.5));
        await Wait.UntilAsync(async () => (await stream.ReadLineAsync(Stop))!.Contains("\"value\":1234.5"));
    }

    [Fact]
    public async Task An_export_holds_every_row_and_keeps_a_formula_as_text()
    {
        await using var rig = await StartAsync(peers);
        rig.Feed(Enumerable.Range(0, Paging.MaxLimit + 5).Select(second => At(second, Tags.LoadMw, -1.5)));
        await rig.PostAsync("restrictions/tag", new { element = "branch.1", note = "=HYPERLINK(\"x\"),\nø" });
        await rig.Handle.WaitUntilStoredAsync(Stop);

        var samples = (await rig.Api.GetStringAsync($"/api/v1/export/samples.csv?tag={Tags.LoadMw}", Stop)).TrimEnd().Split("\r\n");

        Assert.Equal(["time,value,quality", "2024-06-01T00:00:00.000Z,-1.5,\"good\""], samples[..2]);
        Assert.Equal(Paging.MaxLimit + 6, samples.Distinct().Count());
        Assert.Contains(",\"'=HYPERLINK(\"\"x\"\"), ø\"\r\n", await rig.Api.GetStringAsync("/api/v1/export/audit.csv", Stop));
    }

    [Theory]
    [InlineData("postgres://ann:p%40ss%3B@127.0.0.1:6543/grid?sslmode=verify-full")]
    [InlineData("postgresql://127.0.0.1:6543/grid?user=ann&password=p%40ss%3B&sslmode=verify-full")]
    [InlineData("Host=127.0.0.1;Port=6543;Username=ann;Password='p@ss;';Database=grid;SSL Mode=VerifyFull")]
    public void The_database_setting_takes_a_URL_or_a_connection_string(string text)
    {
        using var folder = new TempFolder();
        var address = PostgresAddress.Parse(text, null, "--db");

        Assert.Equal(
            ("127.0.0.1", 6543, "ann", "p@ss;", "grid", SslMode.VerifyFull),
            (address.Host, address.Port, address.Username, address.Password, address.Database, address.SslMode));
        Assert.Equal("from file", PostgresAddress.Parse(text, folder.Write("password", "from file\n"), "--db").Password);
    }

    [Theory]
    [InlineData("mysql://ann:secret@127.0.0.1/grid")]
    [InlineData("postgres://ann:secret@127.0.0.1:port/grid")]
    [InlineData("postgres://ann:secret@127.0.0.1/grid?colour=blue", "--db, parameter 'colour': ")]
    [InlineData("Password=secret")]
    public void A_bad_database_setting_is_refused_without_repeating_its_password(string text, string start = "--db: expected postgres://")
    {
        var message = Assert.Throws<InputException>(() => PostgresAddress.Parse(text, null, "--db")).Message;

        Assert.StartsWith(start, message);
        Assert.DoesNotContain("secret", message);
    }
}
