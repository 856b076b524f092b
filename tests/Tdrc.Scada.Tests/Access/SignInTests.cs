using System.Net;
using System.Text.RegularExpressions;
using Tdrc.Scada.Access;

namespace Tdrc.Scada.Tests.Access;

public sealed partial class SignInTests(Peers peers)
{
    private const string Password = "correct horse battery";

    [Fact]
    public async Task A_link_works_once_and_is_the_way_back_in_after_a_lost_password()
    {
        await using var rig = await StartAsync(peers);
        var (first, second) = (rig.Http(), rig.Http());
        Assert.Equal(HttpStatusCode.Unauthorized, await SubmitAsync(first, "/sign-in", ("name", "admin"), ("password", "")));
        var link = await rig.Handle.CreateSignInLinkAsync(Stop);
        await first.GetAsync(link, Stop);
        Assert.Equal(HttpStatusCode.Unauthorized, (await second.GetAsync(link, Stop)).StatusCode);

        Assert.Equal(HttpStatusCode.BadRequest, await SubmitAsync(first, "/password", ("password", "short"), ("again", "short")));
        Assert.Equal(HttpStatusCode.Found, await SubmitAsync(first, "/password", ("password", Password), ("again", Password)));
        Assert.Equal(HttpStatusCode.Found, await SubmitAsync(second, "/sign-in", ("name", "Admin"), ("password", Password)));
        (string, string)[] another = [("password", Password + "!"), ("again", Password + "!")];
        Assert.Equal(HttpStatusCode.BadRequest, await SubmitAsync(second, "/password", another));

        await first.GetAsync(await rig.Handle.CreateSignInLinkAsync(Stop), Stop);
        Assert.Equal(HttpStatusCode.Found, await SubmitAsync(first, "/password", another));
        Assert.True(await IsInAsync(first));
        Assert.False(await IsInAsync(second));
        Assert.Equal(3, (await rig.ItemsAsync("audit?action=sign-in")).Count);
        Assert.Equal(2, (await rig.ItemsAsync("audit?action=sign-in.refuse")).Count);
    }

    [Fact]
    public async Task Signing_in_is_rate_limited_and_needs_the_form()
    {
        await using var rig = await StartAsync(peers);
        var http = rig.Http();
        using var bare = new FormUrlEncodedContent([KeyValuePair.Create("name", "admin")]);
        Assert.Equal(HttpStatusCode.BadRequest, (await http.PostAsync("/sign-in", bare, Stop)).StatusCode);

        await Wait.UntilAsync(
            async () => (await http.GetAsync("/sign-in/link?code=guess", Stop)).StatusCode == HttpStatusCode.TooManyRequests);

        Assert.InRange((await rig.ItemsAsync("audit?action=sign-in.refuse")).Count, 1, 2 * AccessSetup.SignInsPerMinute);
        Assert.Equal(HttpStatusCode.TooManyRequests, await SubmitAsync(http, "/sign-in", ("name", "admin"), ("password", Password)));
    }

    [Theory]
    [InlineData(Db.Sqlite)]
    [InlineData(Db.Postgres)]
    public async Task Access_ends_at_once_when_it_is_taken_away(Db db)
    {
        await using var rig = await StartAsync(peers, db);
        var (viewer, user) = (await rig.SessionAsync(Role.Viewer), await rig.SessionAsync(Role.Operator));
        var made = (await rig.PostAsync("tokens", new { name = "script", role = "viewer" })).Body;
        var script = rig.Http(made.Text("token"));
        var daily = rig.Http((await rig.PostAsync("tokens", new { name = "daily", role = "viewer", days = 1 })).Body.Text("token"));
        using var stream = new StreamReader(await script.GetStreamAsync("/api/v1/stream?prefix=system.", Stop));
        Assert.All(await Task.WhenAll(new[] { viewer, user, script, daily }.Select(IsInAsync)), Assert.True);

        await rig.Api.DeleteAsync("/api/v1/users/viewer", Stop);
        await rig.Get<Accounts>().SetRoleAsync("test", "operator", Role.Viewer);
        await rig.Api.DeleteAsync($"/api/v1/tokens/{made.Text("id")}", Stop);
        rig.Wall.Skip(TimeSpan.FromDays(1));

        Assert.All(await Task.WhenAll(new[] { viewer, user, script, daily }.Select(IsInAsync)), Assert.False);
        Assert.Contains("system.frequency_hz", await stream.ReadToEndAsync(Stop));
        Assert.Equal(HttpStatusCode.Conflict, (await rig.Api.DeleteAsync("/api/v1/users/admin", Stop)).StatusCode);
        Assert.Equal(400, (await rig.PostAsync("users", new { name = "ems-dispatch", role = "viewer" })).Status);
        await rig.StartScadaAsync();
        Assert.False(await IsInAsync(rig.Http(made.Text("token"))));
        Assert.Equal(["administrator", "viewer"], (await rig.ItemsAsync("users")).Select(account => account.Text("role")));
        Assert.True(
            OperatingSystem.IsWindows() || File.GetUnixFileMode(rig.Handle.TokenFile) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    private static async Task<bool> IsInAsync(HttpClient http) => (await http.GetAsync("/api/v1/clock", Stop)).IsSuccessStatusCode;

    private static async Task<HttpStatusCode> SubmitAsync(HttpClient http, string path, params (string Name, string Value)[] fields)
    {
        var token = FormToken().Match(await http.GetStringAsync(path, Stop)).Groups[1].Value;
        using var form = new FormUrlEncodedContent(fields.Append(("__RequestVerificationToken", token)).ToDictionary());
        return (await http.PostAsync(path, form, Stop)).StatusCode;
    }

    [GeneratedRegex("name=\"__RequestVerificationToken\" value=\"([^\"]+)\"")]
    private static partial Regex FormToken();
}
