using Microsoft.AspNetCore.Components;

namespace Tdrc.Scada.ControlRoom.Shell;

/// <summary>Draws itself again at every beat, and reloads what it takes from the database or another service at every few.</summary>
public abstract class LiveComponent : ComponentBase, IDisposable
{
    private readonly CancellationTokenSource _gone = new();
    private Task _loading = Task.CompletedTask;
    private int _beats;

    [Inject]
    private protected Session Session { get; set; } = null!;

    /// <summary>Why the last load failed.</summary>
    private protected string? LoadProblem { get; private set; }

    private protected virtual int BeatsPerLoad => 3;

    public void Dispose()
    {
        Session.Beat -= OnBeat;
        _gone.Cancel();
        _gone.Dispose();
        GC.SuppressFinalize(this);
    }

    protected override void OnInitialized() => Session.Beat += OnBeat;

    protected override Task OnParametersSetAsync() => ReloadAsync();

    protected override bool ShouldRender() => Session.Account is not null;

    private protected virtual Task LoadAsync(CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>Waits for a load under way, so that an older one cannot finish last.</summary>
    private protected Task ReloadAsync() => _loading = LoadAfterAsync(_loading);

    private async Task LoadAfterAsync(Task earlier)
    {
        await earlier;
        try
        {
            await (_gone.IsCancellationRequested ? Task.CompletedTask : LoadAsync(_gone.Token));
            LoadProblem = null;
        }
        catch (Exception error) when (_gone.IsCancellationRequested || RefusedException.From(error) is not null)
        {
            LoadProblem = RefusedException.From(error)?.Message;
        }
    }

    private async void OnBeat()
    {
        try
        {
            await InvokeAsync(async () =>
            {
                StateHasChanged();
                if (++_beats % BeatsPerLoad == 0 && _loading.IsCompleted)
                {
                    await ReloadAsync();
                    StateHasChanged();
                }
            });
        }
        catch (Exception error)
        {
            await DispatchExceptionAsync(error);
        }
    }
}
