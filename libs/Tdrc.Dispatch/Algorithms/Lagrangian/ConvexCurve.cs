namespace Tdrc.Dispatch;

internal readonly record struct Knot(double Mw, double Cost);

/// <summary>A convex, piecewise linear cost of output. It is infinite outside its knots, and everywhere if it has none.</summary>
internal readonly struct ConvexCurve(Knot[] knots)
{
    private const double SameMw = 1e-9;

    /// <summary>Limits that miss each other by less than this meet, as they do for a solver.</summary>
    private const double ToleranceMw = 1e-7;

    public static ConvexCurve Empty { get; } = new([]);

    public bool IsEmpty => knots.Length == 0;

    public double LeastMw => knots[0].Mw;

    public double MostMw => knots[^1].Mw;

    public Knot Lowest => IsEmpty ? new Knot(0, double.PositiveInfinity) : knots[LowestIndex()];

    private Knot[] Knots => knots;

    /// <summary>The cost of earning <paramref name="price"/> on the lesser of a limit and a linear function of output.</summary>
    public static ConvexCurve Earning(double fromMw, double toMw, double price, double limitMw, double interceptMw, int slope)
    {
        Knot At(double mw) => new(mw, -price * Math.Min(limitMw, interceptMw + (slope * mw)));
        var kinkMw = (limitMw - interceptMw) / slope;
        return new(
            toMw < fromMw + SameMw ? [At(fromMw)]
            : price != 0 && kinkMw > fromMw + SameMw && kinkMw < toMw - SameMw ? [At(fromMw), At(kinkMw), At(toMw)]
            : [At(fromMw), At(toMw)]);
    }

    public ConvexCurve Tilted(double constant, double slope)
    {
        var tilted = new Knot[knots.Length];
        for (var i = 0; i < tilted.Length; i++)
        {
            tilted[i] = new Knot(knots[i].Mw, knots[i].Cost + constant + (slope * knots[i].Mw));
        }

        return new(tilted);
    }

    public ConvexCurve Plus(ConvexCurve other)
    {
        if (IsEmpty || other.IsEmpty || LeastMw > other.MostMw + ToleranceMw || other.LeastMw > MostMw + ToleranceMw)
        {
            return Empty;
        }

        Span<Knot> sum = stackalloc Knot[knots.Length + other.Knots.Length];
        var (mw, lastMw) = (Math.Max(LeastMw, other.LeastMw), Math.Min(MostMw, other.MostMw));
        var (own, others, count) = (0, 0, 0);
        while (true)
        {
            sum[count++] = new Knot(mw, CostAt(mw, ref own) + other.CostAt(mw, ref others));
            if (mw >= lastMw - SameMw)
            {
                return new(sum[..count].ToArray());
            }

            mw = Math.Min(knots[own + 1].Mw, other.Knots[others + 1].Mw);
        }
    }

    /// <summary>The least cost of any output from which one ramp reaches this one.</summary>
    public ConvexCurve Ramped(double upMw, double downMw)
    {
        if (IsEmpty || upMw + downMw < SameMw)
        {
            return this;
        }

        var lowest = LowestIndex();
        var ramped = new Knot[knots.Length + 1];
        for (var i = 0; i < ramped.Length; i++)
        {
            ramped[i] = i <= lowest ? new Knot(knots[i].Mw - downMw, knots[i].Cost) : new Knot(knots[i - 1].Mw + upMw, knots[i - 1].Cost);
        }

        return new(ramped);
    }

    /// <summary>How far this lies above the other, if that is the same at every output.</summary>
    public double? HeightAbove(ConvexCurve other)
    {
        if (IsEmpty || knots.Length != other.Knots.Length)
        {
            return null;
        }

        var height = knots[0].Cost - other.Knots[0].Cost;
        for (var i = 0; i < knots.Length; i++)
        {
            var (own, others) = (knots[i], other.Knots[i]);
            if (Math.Abs(own.Mw - others.Mw) > SameMw || Math.Abs(own.Cost - others.Cost - height) > 1e-12 * (1 + Math.Abs(others.Cost)))
            {
                return null;
            }
        }

        return height;
    }

    /// <param name="piece">Moves on to the knot at which the output's piece begins.</param>
    private double CostAt(double mw, ref int piece)
    {
        while (piece + 1 < knots.Length && knots[piece + 1].Mw <= mw + SameMw)
        {
            piece++;
        }

        var (left, right) = (knots[piece], knots[Math.Min(piece + 1, knots.Length - 1)]);
        return right.Mw > left.Mw ? left.Cost + ((right.Cost - left.Cost) * (mw - left.Mw) / (right.Mw - left.Mw)) : left.Cost;
    }

    private int LowestIndex()
    {
        var lowest = 0;
        for (var i = 1; i < knots.Length; i++)
        {
            if (knots[i].Cost < knots[lowest].Cost)
            {
                lowest = i;
            }
        }

        return lowest;
    }
}
