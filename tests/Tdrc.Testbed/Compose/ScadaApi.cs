using System.Security.Cryptography.X509Certificates;
using System.Text.Json;

namespace Tdrc.Testing;

/// <summary>SCADA's REST API as a user's script sees it: HTTPS, checked against the platform's authority, with a token.</summary>
internal sealed class ScadaApi(Uri url, string authorityFile, string tokenFile) : IDisposable
{
    public HttpClient Http { get; } = new(Handler(authorityFile))
    {
        BaseAddress = url,
        DefaultRequestHeaders = { Authorization = new("Bearer", File.ReadAllText(tokenFile).Trim()) },
    };

    /// <summary>A client with no token.</summary>
    public HttpClient Anonymous { get; } = new(Handler(authorityFile)) { BaseAddress = url };

    public Task<JsonElement> GetAsync(string route) =>
        Http.GetFromJsonAsync<JsonElement>($"/api/v1/{route}", TestContext.Current.CancellationToken);

    /// <summary>Every page of a list.</summary>
    public async Task<List<JsonElement>> ListAsync(string route)
    {
        List<JsonElement> items = [];
        for (var page = await GetAsync(route); ; page = await GetAsync($"{route}{(route.Contains('?') ? '&' : '?')}after={Next(page)}"))
        {
            items.AddRange(page.GetProperty("items").EnumerateArray());
            if (Next(page) is null)
            {
                return items;
            }
        }
    }

    /// <returns>NaN while the point is unknown or has no value.</returns>
    public async Task<double> ValueAsync(string tag)
    {
        using var answer = await Http.GetAsync($"/api/v1/points/{Uri.EscapeDataString(tag)}", TestContext.Current.CancellationToken);
        var point = await answer.Content.ReadFromJsonAsync<JsonElement>(TestContext.Current.CancellationToken);
        return point.TryGetProperty("value", out var value) && value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;
    }

    public void Dispose()
    {
        Http.Dispose();
        Anonymous.Dispose();
    }

    private static string? Next(JsonElement page) =>
        page.TryGetProperty("next", out var next) && next.ValueKind != JsonValueKind.Null ? Uri.EscapeDataString($"{next}") : null;

    private static SocketsHttpHandler Handler(string authorityFile) => new()
    {
        UseProxy = false,
        SslOptions =
        {
            CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(authorityFile) },
                RevocationMode = X509RevocationMode.NoCheck,
            },
        },
    };
}
