namespace Tdrc.Solvers;

/// <summary>A back end's own copy of a model. Only what changed is passed on, so that the back end keeps its basis.</summary>
internal abstract class ModelMirror(LinearModel model)
{
    private readonly List<Column> _columns = [];
    private readonly List<Row> _rows = [];

    protected LinearModel Model => model;

    protected void Update()
    {
        var columns = model.Columns;
        var rows = model.Rows;
        List<int> changed = [];
        for (var column = 0; column < _columns.Count; column++)
        {
            if (_columns[column] != columns[column])
            {
                _columns[column] = columns[column];
                changed.Add(column);
            }
        }

        if (changed.Count > 0)
        {
            ChangeColumns([.. changed]);
        }

        for (var row = 0; row < _rows.Count; row++)
        {
            if (_rows[row] != rows[row])
            {
                _rows[row] = rows[row];
                ChangeRow(row);
            }
        }

        if (columns.Length > _columns.Count)
        {
            AddColumns(_columns.Count);
            _columns.AddRange(columns[_columns.Count..]);
        }

        if (rows.Length > _rows.Count)
        {
            AddRows(_rows.Count);
            _rows.AddRange(rows[_rows.Count..]);
        }
    }

    protected abstract void ChangeColumns(int[] columns);

    protected abstract void ChangeRow(int row);

    protected abstract void AddColumns(int first);

    protected abstract void AddRows(int first);
}
