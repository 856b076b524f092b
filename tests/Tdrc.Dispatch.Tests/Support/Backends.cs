using Tdrc.Solvers;

namespace Tdrc.Dispatch.Tests;

internal static class Backends
{
    private static readonly Lazy<Task> Gurobi = new(LoadGurobiAsync);

    public static TheoryData<SolverKind> All => [.. Enum.GetValues<SolverKind>()];

    /// <summary>Gurobi is the installed one if the environment names it, and else the stand-in.</summary>
    public static Task RequireAsync(SolverKind kind) => kind == SolverKind.Gurobi ? Gurobi.Value : Task.CompletedTask;

    private static async Task LoadGurobiAsync()
    {
        using var home = new TempFolder();
        if (Environment.GetEnvironmentVariable(GurobiStandIn.Variable) is null && Environment.GetEnvironmentVariable("GUROBI_HOME") is null)
        {
            Environment.SetEnvironmentVariable(GurobiStandIn.Variable, await GurobiStandIn.BuildAsync(13, home.Path));
        }

        Solver.Open(SolverKind.Gurobi, new LinearModel()).Dispose();
    }
}
