using System.Security.Claims;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.JSInterop;
using Tdrc.Scada.Access;

namespace Tdrc.Scada.ControlRoom.Shell;

internal sealed record Notice(string Text, bool IsProblem, long ShownAt);

/// <summary>One open page: who is at it, its once-a-second beat, and the gate through which all its actions pass.</summary>
internal sealed class Session(
    AuthenticationStateProvider authentication, Accounts accounts, IJSRuntime browser, NavigationManager navigation, Clocks clocks)
    : IDisposable
{
    /// <summary>The page's script declares the connection lost after the same time.</summary>
    public static readonly TimeSpan BeatTimeout = TimeSpan.FromSeconds(8);

    private static readonly TimeSpan NoticeTime = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _closed = new();
    private ClaimsPrincipal _user = new();
    private long _answeredBeatSentAt;

    public event Action? Beat;

    /// <summary>Null once the user has signed out, or been changed or removed.</summary>
    public Account? Account => accounts.Of(_user);

    public Notice? Notice { get; private set; }

    public bool Has(Role role) => Account?.Role >= role;

    public async Task StartAsync()
    {
        authentication.AuthenticationStateChanged += OnUserChanged;
        _user = (await authentication.GetAuthenticationStateAsync()).User;
        _answeredBeatSentAt = clocks.Wall.GetTimestamp();
    }

    public async Task BeatAsync()
    {
        var closed = _closed.Token;
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        try
        {
            while (Account is not null)
            {
                var sentAt = clocks.Wall.GetTimestamp();
                await browser.InvokeVoidAsync("tdrc.beat", closed);
                _answeredBeatSentAt = sentAt;
                Notice = Notice is { } notice && clocks.Wall.GetElapsedTime(notice.ShownAt) < NoticeTime ? notice : null;
                Beat?.Invoke();
                await timer.WaitForNextTickAsync(closed);
            }

            Beat?.Invoke();
            navigation.NavigateTo(SignInRoutes.Path, forceLoad: true);
        }
        catch (Exception error) when (error is OperationCanceledException or JSDisconnectedException)
        {
            // The page has gone.
        }
    }

    /// <summary>Marks an element on the page's diagram, or none for an empty name.</summary>
    public async Task ShowOnDiagramAsync(string element)
    {
        try
        {
            await browser.InvokeVoidAsync("tdrc.showOnDiagram", element);
        }
        catch (Exception error) when (error is OperationCanceledException or JSDisconnectedException)
        {
            // The page has gone.
        }
    }

    /// <summary>Runs an action under the user's name, and shows how it went.</summary>
    /// <returns>Whether it was carried out.</returns>
    public async Task<bool> ActAsync(Role role, Func<string, Task> act, string? done = null)
    {
        try
        {
            if (Account is not { } account || account.Role < role)
            {
                throw new RefusedException(Refusal.Forbidden, "Your role does not allow this.");
            }

            // A click that was held up in a stalled connection arrives ahead of the answer to any beat sent since.
            if (clocks.Wall.GetElapsedTime(_answeredBeatSentAt) > BeatTimeout)
            {
                throw new RefusedException(
                    Refusal.Unavailable, "The connection had stalled, so nothing was done. Check the values and try again.");
            }

            await act(account.Name);
            Show(done, isProblem: false);
            return true;
        }
        catch (Exception error) when (RefusedException.From(error) is { } refused)
        {
            Show(refused.Message, isProblem: true);
            return false;
        }
    }

    public Task<bool> ActAsync(Role role, Action<string> act, string? done = null) => ActAsync(
        role,
        actor =>
        {
            act(actor);
            return Task.CompletedTask;
        },
        done);

    public void Dispose()
    {
        authentication.AuthenticationStateChanged -= OnUserChanged;
        _closed.Cancel();
        _closed.Dispose();
    }

    private async void OnUserChanged(Task<AuthenticationState> state) => _user = (await state).User;

    private void Show(string? text, bool isProblem)
    {
        Notice = text is null ? null : new Notice(text, isProblem, clocks.Wall.GetTimestamp());
        Beat?.Invoke();
    }
}
