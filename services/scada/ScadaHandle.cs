using Tdrc.Hosting;
using Tdrc.Scada.Access;
using Tdrc.Scada.Audit;
using Tdrc.Scada.Historian;
using Tdrc.Scada.Live;

namespace Tdrc.Scada;

/// <summary>What a program that hosts SCADA may ask of it, once it has started.</summary>
internal sealed class ScadaHandle(
    UserPorts ports,
    ScadaSettings settings,
    DataFolder data,
    Accounts accounts,
    SignInLinks links,
    ApiTokens tokens,
    PointTable points,
    HistoryWriter history,
    Journal journal)
{
    private const string Actor = ServiceNames.Scada;
    private const string TokenFileName = "api-token";

    public Uri HttpsUrl => ports.HttpsUrl;

    public Uri? HttpUrl => ports.HttpUrl;

    /// <summary>Holds an administrator's API token from the first start.</summary>
    public string TokenFile => data.PathOf(TokenFileName);

    /// <summary>The time of the latest value that the database held at this start.</summary>
    public DateTimeOffset StoredUntil { get; set; }

    /// <summary>New samples committed since this start.</summary>
    public long SamplesStored => history.SamplesStored;

    /// <summary>Signs in the administrator <c>admin</c>, who is restored if need be: whoever starts SCADA owns its data anyway.</summary>
    public async Task<Uri> CreateSignInLinkAsync(CancellationToken cancellation)
    {
        const string Name = Accounts.FirstAdministrator;
        await (accounts.Find(Name) switch
        {
            null => accounts.CreateAsync(Actor, Name, Role.Administrator),
            { Role: Role.Administrator } => Task.CompletedTask,
            _ => accounts.SetRoleAsync(Actor, Name, Role.Administrator),
        }).WaitAsync(cancellation);
        return links.Create(Actor, Name, settings.PublicUrl ?? HttpUrl ?? HttpsUrl);
    }

    public async Task<string> CreateTokenAsync(string name, Role role, CancellationToken cancellation) =>
        (await tokens.CreateAsync(Actor, name, role, days: null, cancellation)).Secret;

    /// <summary>Completes once the tag's live value has this source time or a later one.</summary>
    public Task WaitForValueAsync(string tag, DateTimeOffset time, CancellationToken cancellation) =>
        points.WaitForAsync(tag, time.ToUnixTimeMilliseconds(), cancellation);

    /// <summary>Completes once all that has been received is in the database.</summary>
    public Task WaitUntilStoredAsync(CancellationToken cancellation) =>
        Task.WhenAll(history.FlushAsync(cancellation), journal.FlushAsync(cancellation));

    /// <summary>On a new database, makes the first administrator and a token for scripts.</summary>
    public async Task MakeFirstAccessAsync(CancellationToken cancellation)
    {
        if (accounts.All.Count == 0)
        {
            data.Write(TokenFileName, await CreateTokenAsync("first start", Role.Administrator, cancellation) + "\n");
            await accounts.CreateAsync(Actor, Accounts.FirstAdministrator, Role.Administrator);
        }
    }
}
