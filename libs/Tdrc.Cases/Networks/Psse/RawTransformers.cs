using System.Numerics;

namespace Tdrc.Cases;

/// <summary>
/// PSS/E's transformers, in each convention for ratios (CW), impedances (CZ) and the magnetising admittance (CM). Each winding is an
/// ideal transformer from its bus, the impedance lies between them, and the magnetising admittance is at the first bus.
/// </summary>
internal sealed class RawTransformers(RawSections file, NetworkBuilder network)
{
    private readonly Dictionary<int, List<(double At, Complex Factor)>> _corrections = [];

    public void ReadCorrectionTable(RawRecord[] lines)
    {
        var width = file.Version >= 34 ? 3 : 2;
        double[] numbers = [.. lines.SelectMany(line => Enumerable.Range(0, line.Count).Select(field => line.Number(field, "T or F", 0)))];
        _corrections[lines[0].Code(0, "I", null, 1, int.MaxValue)] =
        [
            .. numbers.Skip(1).Chunk(width).Where(point => point.Length == width)
                .Select(point => (At: point[0], Factor: new Complex(point[1], width == 3 ? point[2] : 0)))
                .TakeWhile(point => point.Factor != 0).OrderBy(point => point.At),
        ];
    }

    public void Read(RawRecord[] lines)
    {
        var (head, impedances) = (lines[0], lines[1]);
        Winding[] windings = [.. lines[2..].Select((line, at) => ReadWinding(head, line, at))];
        var status = head.Code(11, "STAT", 1, 0, 4);
        if (windings is [var first, var second])
        {
            var seriesPu = ImpedancePu(head, impedances, 0) * Correction(first) * second.Ratio * second.Ratio;
            var branch = new PiBranch(first.Bus.Id, second.Bus.Id, seriesPu)
            {
                Tap = first.Ratio / second.Ratio,
                ShiftDeg = first.AngleDeg,
            };
            network.AddBranch(RawFile.Rated(branch, first.Record, 3).InService(status != 0));
        }
        else
        {
            AddStar(head, impedances, windings, status);
        }

        if (status != 0 && (windings.Length == 2 || status != 4))
        {
            network.AddShunt(windings[0].Bus.Id, MagnetisingPu(head, impedances, windings[0]) * network.BaseMva);
        }
    }

    private void AddStar(RawRecord head, RawRecord impedances, Winding[] windings, int status)
    {
        // The tables correct the windings' own impedances, or with ZCOD those between the buses: 1-2, 2-3 and 3-1.
        var correctsPairs = file.Version >= 34 && head.Number(21, "ZCOD", 0) == 1;
        Complex[] pairs =
            [.. windings.Select((winding, at) => ImpedancePu(head, impedances, at) * (correctsPairs ? Correction(winding) : 1))];
        var stored = windings[0].Bus with { VoltagePu = impedances.Number(9, "VMSTAR", 1), AngleDeg = impedances.Number(10, "ANSTAR", 0) };
        var star = network.AddInnerBus(stored, inService: status != 0);
        network.Note("a three-winding transformer becomes three branches to a star bus, numbered after the file's buses");
        int[] statusWhenOut = [4, 2, 3];
        foreach (var (at, winding) in windings.Index())
        {
            var seriesPu = (pairs[at] + pairs[(at + 2) % 3] - pairs[(at + 1) % 3]) / 2 * (correctsPairs ? 1 : Correction(winding));
            var branch = new PiBranch(winding.Bus.Id, star, seriesPu) { Tap = winding.Ratio, ShiftDeg = winding.AngleDeg };
            network.AddBranch(RawFile.Rated(branch, winding.Record, 3).InService(status != 0 && status != statusWhenOut[at]));
        }
    }

    private Winding ReadWinding(RawRecord head, RawRecord line, int at)
    {
        var bus = network[head.Bus(at, "IJK"[at..(at + 1)])];
        var nominalKv = line.Number(1, "NOMV", 0);
        var nominalPu = nominalKv == 0 ? 1 : nominalKv / bus.BaseKv;
        var ratio = head.Code(4, "CW", 1, 1, 3) switch
        {
            1 => line.Number(0, "WINDV", 1),
            2 => line.Number(0, "WINDV", bus.BaseKv) / bus.BaseKv,
            _ => line.Number(0, "WINDV", 1) * nominalPu,
        };
        return new Winding(line, bus, ratio, nominalPu, line.Number(2, "ANG", 0));
    }

    /// <param name="pair">0 between windings 1 and 2, 1 between 2 and 3, 2 between 3 and 1.</param>
    private Complex ImpedancePu(RawRecord head, RawRecord line, int pair)
    {
        var (r, x) = (line.Number(3 * pair, "R", 0), line.Number((3 * pair) + 1, "X"));
        var ownMva = line.Number((3 * pair) + 2, "SBASE", network.BaseMva);
        return head.Code(5, "CZ", 1, 1, 3) switch
        {
            1 => new Complex(r, x),
            2 => new Complex(r, x) * network.BaseMva / ownMva,
            _ => FromLoss(r, x, ownMva, "the load loss is more than the impedance allows") * network.BaseMva / ownMva,
        };
    }

    private Complex MagnetisingPu(RawRecord head, RawRecord impedances, Winding first)
    {
        var (g, b) = (head.Number(7, "MAG1", 0), head.Number(8, "MAG2", 0));
        if (head.Code(6, "CM", 1, 1, 2) == 1)
        {
            return new Complex(g, b);
        }

        // Files often give the no-load loss and leave the exciting current at 0.
        var ownMva = impedances.Number(2, "SBASE", network.BaseMva);
        var ownPu = Complex.Conjugate(FromLoss(g, Math.Max(b, g / 1e6 / ownMva), ownMva, "the no-load loss is negative"));
        return ownPu * ownMva / network.BaseMva / (first.NominalPu * first.NominalPu);
    }

    /// <summary>From a loss in watts and a magnitude, on the transformer's own base.</summary>
    private Complex FromLoss(double lossW, double magnitudePu, double ownMva, string fault)
    {
        var real = lossW / 1e6 / ownMva;
        return Math.Abs(real) > Math.Abs(magnitudePu)
            ? throw network.Fault(fault)
            : new Complex(real, Math.CopySign(Math.Sqrt((magnitudePu * magnitudePu) - (real * real)), magnitudePu));
    }

    /// <summary>The factor on the impedance at the winding's ratio, or at its angle if it shifts the phase.</summary>
    private Complex Correction(Winding winding)
    {
        var control = 3 + file.RatingCount;
        var number = winding.Record.Code(control + (file.Version >= 35 ? 8 : 7), "TAB", 0, 0, int.MaxValue);
        if (number == 0)
        {
            return 1;
        }

        if (_corrections.GetValueOrDefault(number) is not { Count: > 0 } table)
        {
            network.Note("a transformer names an impedance correction table that the file lacks, and keeps its impedance");
            return 1;
        }

        var byAngle = Math.Abs(winding.Record.Number(control, "COD", 0)) is 3 or 5 || table[0].At < 0.5 || table[^1].At > 1.5;
        var at = byAngle ? winding.AngleDeg : winding.Ratio;
        return new Complex(
            Interpolation.At([.. table.Select(point => (point.At, point.Factor.Real))], at),
            Interpolation.At([.. table.Select(point => (point.At, point.Factor.Imaginary))], at));
    }

    /// <param name="Ratio">Per unit of the bus's base voltage, as is <paramref name="NominalPu"/>.</param>
    private sealed record Winding(RawRecord Record, Bus Bus, double Ratio, double NominalPu, double AngleDeg);
}
