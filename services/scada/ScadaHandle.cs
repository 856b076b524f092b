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
    private const string FirstTokenName = "first start";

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

    /// <summary>On a new database, makes the first administrator and a token for scripts. A token that was lost is made again.</summary>
    public async Task MakeFirstAccessAsync(CancellationToken cancellation)
    {
        var isNew = accounts.All.Count == 0;
        if (isNew || IsFirstTokenLost())
        {
            data.Write(TokenFileName, await CreateTokenAsync(FirstTokenName, Role.Administrator, cancellation) + "\n");
        }

        if (isNew)
        {
            await accounts.CreateAsync(Actor, Accounts.FirstAdministrator, Role.Administrator);
        }
    }

    /// <summary>One that an administrator has revoked is not lost, and stays revoked.</summary>
    private bool IsFirstTokenLost()
    {
        var secret = File.Exists(TokenFile) ? File.ReadAllText(TokenFile).Trim() : "";
        return secret.Length < ApiTokens.SecretLength && tokens.All.Exists(token => token is { Name: FirstTokenName, CreatedBy: Actor });
    }
}
