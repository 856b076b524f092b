namespace Tdrc.Ems.Tests;

internal sealed class Policy(Func<Situation, CancellationToken, Task<Answer>> decide) : IPolicy
{
    public Policy(Func<Situation, Answer> decide)
        : this((situation, _) => Task.FromResult(decide(situation)))
    {
    }

    public Task<Answer> DecideAsync(Situation situation, CancellationToken cancellation) => decide(situation, cancellation);
}
