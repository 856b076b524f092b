using System.Runtime.CompilerServices;

namespace Tdrc.PowerFlow;

/// <summary>A bus's two unknowns (angle, relative voltage) or its two equations (active, reactive).</summary>
internal record struct Pair(double First, double Second)
{
    public static Pair operator +(Pair x, Pair y) => new(x.First + y.First, x.Second + y.Second);

    public static Pair operator -(Pair x, Pair y) => new(x.First - y.First, x.Second - y.Second);
}

/// <summary>The 2 by 2 matrix [A B; C D].</summary>
internal record struct Block(double A, double B, double C, double D)
{
    public readonly Block Transposed => new(A, C, B, D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block operator +(in Block x, in Block y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block operator *(in Block x, in Block y) =>
        new((x.A * y.A) + (x.B * y.C), (x.A * y.B) + (x.B * y.D), (x.C * y.A) + (x.D * y.C), (x.C * y.B) + (x.D * y.D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block operator -(in Block x, in Block y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(in Block x, Pair y) => new((x.A * y.First) + (x.B * y.Second), (x.C * y.First) + (x.D * y.Second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Pair x, in Block y) => new((x.First * y.A) + (x.Second * y.C), (x.First * y.B) + (x.Second * y.D));

    public readonly Block Inverse()
    {
        var scale = 1 / ((A * D) - (B * C));
        return new Block(D * scale, -B * scale, -C * scale, A * scale);
    }
}
