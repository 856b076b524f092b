using Google.OrTools.LinearSolver;
using MpSolver = Google.OrTools.LinearSolver.Solver;

namespace Tdrc.Solvers;

/// <summary>One OR-Tools solver, kept in step with a model.</summary>
internal sealed class OrToolsInstance(LinearModel model, MpSolver solver, bool withIntegers) : ModelMirror(model), IDisposable
{
    public MpSolver Solver => solver;

    public List<Variable> Variables { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public MpSolver.ResultStatus Run(MPSolverParameters parameters, CancellationToken cancellation)
    {
        // A request that comes before the native solve has begun is forgotten, so it is repeated until the solve ends.
        var solve = Task.Factory.StartNew(
            () => solver.Solve(parameters), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var done = ((IAsyncResult)solve).AsyncWaitHandle;
        WaitHandle.WaitAny([done, cancellation.WaitHandle]);
        while (!solve.IsCompleted)
        {
            solver.InterruptSolve();
            done.WaitOne(TimeSpan.FromMilliseconds(20));
        }

        return solve.GetAwaiter().GetResult();
    }

    public void Load()
    {
        Update();
        solver.Objective().SetOffset(Model.Offset);
        solver.Objective().SetMinimization();
    }

    public void Dispose() => solver.Dispose();

    protected override void ChangeColumns(int[] columns)
    {
        foreach (var column in columns)
        {
            Variables[column].SetBounds(Model.Columns[column].Lower, Model.Columns[column].Upper);
            solver.Objective().SetCoefficient(Variables[column], Model.Columns[column].Cost);
        }
    }

    protected override void ChangeRow(int row) => Constraints[row].SetBounds(Model.Rows[row].Lower, Model.Rows[row].Upper);

    protected override void AddColumns(int first)
    {
        foreach (var column in Model.Columns[first..])
        {
            Variables.Add(solver.MakeVar(column.Lower, column.Upper, withIntegers && column.IsInteger, ""));
            solver.Objective().SetCoefficient(Variables[^1], column.Cost);
        }
    }

    protected override void AddRows(int first)
    {
        for (var row = first; row < Model.Rows.Length; row++)
        {
            Constraints.Add(solver.MakeConstraint(Model.Rows[row].Lower, Model.Rows[row].Upper));
            foreach (var (column, coefficient) in Model.TermsOf(row))
            {
                Constraints[row].SetCoefficient(Variables[column], coefficient);
            }
        }
    }
}
