using System.Text;
using System.Text.Json;

namespace Tdrc.Scada.Tests.Api;

public sealed class ErrorTests(Peers peers)
{
    [Fact]
    public async Task A_request_that_cannot_be_read_is_told_why_in_the_APIs_own_words()
    {
        await using var rig = await StartAsync(peers);
        (string Path, string? Body, string Says)[] requests =
        [
            ("runs", """{"kind": "weekly"}""",
                "The value of 'kind' is not one that it can have. The body is a JSON object with kind (day_ahead or"),
            ("runs", """{"kind": "day_ahead", "gamma": 1}""", "The key 'gamma' is not known."),
            ("runs", "{}", "The body lacks 'kind'."),
            ("runs", "{", "not valid JSON"),
            ("runs", "[]", "is not an object"),
            ("runs", "", "The body is missing"),
            ("selections", """{"tag": null, "value": 1}""", "tag (text), value (a number)"),
            ("studies", """{"breakers": [{"branch": "x"}]}""", "'breakers[0].branch'"),
            ("plans?after=x", null, "The parameter 'after' must be a whole number."),
            ("trend", null, "The parameter 'tag' is missing."),
            ("nothing", null, "There is no such route"),
        ];

        foreach (var (path, body, says) in requests)
        {
            using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, $"/api/v1/{path}");
            request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
            using var response = await rig.Api.SendAsync(request, Stop);
            var detail = JsonElement.Parse(await response.Content.ReadAsStringAsync(Stop)).Text("detail");
            Assert.Contains(says, detail);
            Assert.DoesNotMatch(@"Tdrc|System\.|\.NET|Nullable|Order", detail);
        }
    }

    [Fact]
    public async Task A_users_name_may_have_accents_and_spaces_but_cannot_pass_for_another()
    {
        await using var rig = await StartAsync(peers);
        async Task<int> CreateAsync(string name) => (await rig.PostAsync("users", new { name, role = "viewer" })).Status;

        foreach (var name in new[] { "José Ñ", "O'Neill", "देवी" })
        {
            Assert.InRange(await CreateAsync(name), 200, 201);
        }

        Assert.Equal(409, await CreateAsync("Jose\u0301 N\u0303"));
        foreach (var name in new[] { "admin ", " admin", "José  Ñ", "a\u202Eb", "token:x", "a/b", "a\n" })
        {
            Assert.Equal(400, await CreateAsync(name));
        }

        using var removed = await rig.Api.DeleteAsync($"/api/v1/users/{Uri.EscapeDataString("José Ñ")}", Stop);
        Assert.True(removed.IsSuccessStatusCode);
    }
}
