namespace Tdrc.PowerFlow;

/// <summary>Heavy enough that a constraint holds after a few steps, and not so heavy that it drowns the meters in rounding.</summary>
internal sealed class ConstraintWeights
{
    /// <summary>Over the mean weight of the power measurements. Each step leaves about one part in this many of a violation.</summary>
    private const double Factor = 1000;

    private const double Least = 1e4;
    private const double Most = 1e12;

    /// <summary>
    /// The most that one adds to the gain matrix, over what a voltage adds. It binds beside switches and very short lines.
    /// </summary>
    private const double MostStiffness = 1e12;

    private const double UsualVoltageSigmaPu = 0.005;

    private readonly MeasurementModel _model;
    private readonly double _weight;
    private readonly double _mostGain;

    public ConstraintWeights(MeasurementModel model, Row[] rows, bool[] isFitted)
    {
        var (powerWeight, powerCount) = (0.0, 0);
        var voltageSigmaPu = UsualVoltageSigmaPu;
        for (var index = 0; index < rows.Length; index++)
        {
            ref var row = ref rows[index];
            if (!isFitted[index] || row.Source == MeasurementSource.Constraint)
            {
                continue;
            }

            if (model.Sites.IsVoltage(row.Site))
            {
                voltageSigmaPu = Math.Min(voltageSigmaPu, row.Sigma);
            }
            else
            {
                powerWeight += 1 / (row.Sigma * row.Sigma);
                powerCount++;
            }
        }

        _model = model;
        _weight = Math.Clamp(Factor * powerWeight / Math.Max(1, powerCount), Least, Most);
        _mostGain = MostStiffness / (voltageSigmaPu * voltageSigmaPu);
    }

    public double At(int site) => Math.Min(_weight, _mostGain / _model.SquaredAdmittanceAt(site));
}
