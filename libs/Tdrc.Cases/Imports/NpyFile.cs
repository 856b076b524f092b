using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Tdrc.Cases;

/// <summary>A table of 64-bit floats in NumPy's .npy format, version 1.</summary>
internal static partial class NpyFile
{
    private const int Preamble = 10;
    private const long MaxBytes = 1 << 20;

    /// <returns>The rows, of a table that has exactly that many and at least that many columns.</returns>
    public static double[][] Read(string path, int rows, int minColumns)
    {
        var bytes = TextFile.ReadBytes(path, MaxBytes).ToArray();
        if (bytes is not [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y', 1, _, var low, var high, ..]
            || Preamble + low + (high << 8) is var start && start > bytes.Length)
        {
            throw new InputException(path, "", "is not a NumPy .npy file; download the raw file, not the page that shows it");
        }

        var header = Encoding.ASCII.GetString(bytes, Preamble, start - Preamble);
        var shape = Shape().Match(header);
        int Size(int axis) => shape.Success ? int.Parse(shape.Groups[axis].Value, CultureInfo.InvariantCulture) : 0;
        var columns = Size(2);
        if (!header.Contains("'<f8'") || Size(1) != rows || columns < minColumns)
        {
            throw new InputException(path, "header", $"expected {rows} rows and at least {minColumns} columns of 64-bit floats");
        }

        if (bytes.Length < start + ((long)rows * columns * sizeof(double)))
        {
            throw new InputException(path, "", "is cut short");
        }

        var byColumn = header.Contains("'fortran_order': True");
        double Cell(int row, int column)
        {
            var at = byColumn ? (column * rows) + row : (row * columns) + column;
            var value = BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(start + (at * sizeof(double))));
            return double.IsFinite(value)
                ? value
                : throw new InputException(path, $"row {row + 1}, column {column + 1}", "is not a number");
        }

        return [.. Enumerable.Range(0, rows).Select(row => Enumerable.Range(0, columns).Select(column => Cell(row, column)).ToArray())];
    }

    [GeneratedRegex(@"'shape':\s*\(([0-9]{1,6}),\s*([0-9]{1,6})\)")]
    private static partial Regex Shape();
}
