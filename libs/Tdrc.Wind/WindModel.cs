using Tdrc.Cases;

namespace Tdrc.Wind;

/// <summary>A trained point forecast for one fleet. It never changes, so threads may share it.</summary>
public sealed class WindModel
{
    /// <summary>With less measured history than this there is no model, and forecasts are persistence.</summary>
    public static readonly TimeSpan MinimumHistory = TimeSpan.FromDays(14);

    internal WindModel(ModelContent content) => Content = content;

    /// <summary>The end of the history that it learnt from.</summary>
    public DateTimeOffset TrainedUntil => Content.Folds.BlockEnds[^1];

    /// <summary>True if it learnt from a weather provider's forecast too.</summary>
    public bool UsesProvider => Content.UsesProvider;

    internal ModelContent Content { get; }

    /// <summary>Three years, or less at a fine step. Older wind adds work and little else, and is not used.</summary>
    public static TimeSpan LongestHistory(TimeSpan step) => step * Math.Floor(Math.Min(TimeSpan.FromDays(3 * 365) / step, 220_000));

    /// <summary>Learns from <paramref name="history"/>. The same input gives the same model.</summary>
    /// <param name="history">Available power, a column for each farm. Output under a cap would teach it the curtailment.</param>
    /// <returns>Null with less than <see cref="MinimumHistory"/>.</returns>
    public static WindModel? Train(IReadOnlyList<Farm> farms, TimeSeries history, TimeSeries? provider, CancellationToken cancellation)
    {
        var record = new WindRecord(farms, history);
        int[] origins = [.. record.Origins(1)];
        if (record.MeasuredTime(record.Fleet) < MinimumHistory || origins.Length < Folds.Count)
        {
            return null;
        }

        var providerRecord = provider is null ? null : new ProviderRecord(record, provider);
        var covered = origins.Count(origin => providerRecord?.Coverage(origin, origin, origin + 1) > 0.5);
        var usesProvider = covered > origins.Length / 2;
        var folds = Folds.Over(record, origins);
        var members = new Training(record, usesProvider ? providerRecord : null, origins, folds, cancellation).Run();
        KnownFarm[] known = [.. farms.Select(KnownFarm.Of)];
        return new WindModel(new ModelContent(known, record.Step, record.MeasuredTime(record.Fleet), usesProvider, folds, members));
    }

    /// <exception cref="InvalidDataException">The stream is damaged, or in a format that this release does not know.</exception>
    public static WindModel Load(Stream stream) => new(ModelFile.Read(stream));

    public void Save(Stream stream) => ModelFile.Write(Content, stream);

    /// <summary>True if it was trained for these farms, at this step.</summary>
    public bool Fits(IReadOnlyList<Farm> farms, TimeSpan step) =>
        step == Content.Step && farms.Select(KnownFarm.Of).SequenceEqual(Content.Farms);

    /// <summary>True once enough new wind has come to train again: a quarter as much as it learnt from, or 30 days.</summary>
    public bool IsDue(DateTimeOffset now) =>
        now - TrainedUntil >= TimeSpan.FromDays(Math.Min(30, Content.MeasuredHistory.TotalDays / 4));

    /// <summary>
    /// Adds the forecast change, by farm and then window. New wind gets the members' mean. An origin in the training history
    /// gets the one member that never saw it, so that its errors are honest.
    /// </summary>
    internal void AddChanges(Situation situation, LeadGrid leads, Span<float> shares)
    {
        Member[] members = Content.Folds.Of(situation.Time) is { } fold ? [Content.Members[fold]] : Content.Members;
        foreach (var member in members)
        {
            member.AddChanges(situation, leads, 1.0 / members.Length, shares);
        }
    }
}
