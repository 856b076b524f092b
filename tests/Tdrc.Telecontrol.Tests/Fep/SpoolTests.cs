using Microsoft.Extensions.Time.Testing;
using Tdrc.Cases;
using Tdrc.Fep.Commands;
using Tdrc.Fep.Spooling;
using Tdrc.V1;

namespace Tdrc.Telecontrol.Tests.Fep;

public sealed class SpoolTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<string> _warnings = [];

    private string[] Segments => [.. Directory.GetFiles(_folder.Path, "*.batches").Order()];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_cut_short_anywhere_keeps_its_whole_batches_and_takes_new_ones()
    {
        using (var spool = Open())
        {
            spool.Append(Batch(1));
            spool.Append(Batch(2));
        }

        var (path, whole) = (Segments[0], File.ReadAllBytes(Segments[0]));
        var recordBytes = (whole.Length - "tdrc records 1\n".Length) / 2;
        for (var length = 0; length < whole.Length; length += 3)
        {
            Array.ForEach(Directory.GetFiles(_folder.Path), File.Delete);
            File.WriteAllBytes(path, whole[..length]);
            using var spool = Open();
            spool.Append(Batch(3));

            Assert.Equal(length >= whole.Length - recordBytes ? [1, 3] : [3], Waiting(spool).Select(batch => batch.Samples[0].Value));
        }
    }

    [Fact]
    public void Stored_batches_free_their_files_and_numbers_rise_though_the_clock_goes_back()
    {
        ulong last;
        using (var spool = Open())
        {
            Enumerable.Range(0, 200).ToList().ForEach(value => spool.Append(Batch(value, count: 40)));
            var sequences = Waiting(spool).Select(batch => batch.Sequence).ToList();
            Assert.True(Segments.Length > 2);

            spool.MarkStored(sequences[1..]);
            Assert.Equal(sequences[0], Assert.Single(Waiting(spool)).Sequence);
            spool.MarkStored([sequences[0], 7]);
            Assert.Equal((1, 0), (Segments.Length, spool.Bytes));
            last = sequences[^1];
        }

        using var again = Open(Noon.AddYears(-1));
        again.Append(Batch(1));
        Assert.True(Assert.Single(Waiting(again)).Sequence > last);
    }

    [Fact]
    public void Past_its_bound_a_spool_counts_each_sample_that_it_drops_and_remembers_the_count()
    {
        long lost;
        using (var spool = Open(limitBytes: 20_000))
        {
            Enumerable.Range(0, 30).ToList()
                .ForEach(value => spool.Append([.. Batch(value), new Sample { Tag = "event", IsEvent = true }]));
            var kept = Waiting(spool).SelectMany(batch => batch.Samples).ToList();

            Assert.Equal((20, 18), (kept.Count(sample => sample.IsEvent), kept.Count(sample => !sample.IsEvent)));
            Assert.Equal(60 - kept.Count, lost = spool.SamplesLost);
            spool.NoteStationLosses(5, timeMs: 20);
        }

        using var again = Open();
        again.NoteStationLosses(3, timeMs: 10);
        again.NoteStationLosses(5, timeMs: 20);
        again.NoteStationLosses(2, timeMs: 30);
        Assert.Equal(lost + 7, again.SamplesLost);
    }

    [Fact]
    public void A_damaged_batch_is_counted_as_lost_and_those_behind_it_are_kept()
    {
        using (var spool = Open())
        {
            Enumerable.Range(1, 3).ToList().ForEach(value => spool.Append(Batch(value, count: 4)));
        }

        var octets = File.ReadAllBytes(Segments[0]);
        octets[octets.AsSpan().IndexOf(BitConverter.GetBytes(2.0))] ^= 0xFF;
        File.WriteAllBytes(Segments[0], octets);

        using var again = Open();
        Assert.Equal([1, 3], Waiting(again).Select(batch => batch.Samples[0].Value));
        Assert.Equal(4, again.SamplesLost);
        Assert.Contains("damaged", Assert.Single(_warnings));
    }

    [Fact]
    public void Files_in_the_first_format_still_open()
    {
        const string Batches = "74647263207265636F72647320310A18000000C12FEB540A047961726410071A0E0A016111000000000000F83F1805";
        const string Commands = "74647263207265636F72647320310A06000000F404788E0A0263313009";
        File.WriteAllBytes(_folder.Combine("00000000000000000007.batches"), Hex(Batches));
        File.WriteAllBytes(_folder.Combine("commands.journal"), Hex(Commands));
        _folder.Write("spool.json", """{"version":1,"stored_through":6,"lost":3,"station_lost":1,"station_lost_ms":4}""");

        using var spool = Open();
        using var journal = new CommandJournal(_folder.Path, syncToDisk: false);

        Assert.Equal(new Sample { Tag = "a", Value = 1.5, TimeMs = 5 }, Assert.Single(Assert.Single(Waiting(spool)).Samples));
        Assert.Equal((3, true), (spool.SamplesLost, journal.Holds("c1")));
    }

    [Fact]
    public void A_file_of_a_later_release_is_refused_and_left_as_it_is()
    {
        var path = _folder.Write("00000000000000000001.batches", "tdrc records 2\nwhatever follows");

        Assert.Contains(path, Assert.Throws<InputException>(() => Open()).Message);
        Assert.EndsWith("follows", File.ReadAllText(path));
    }

    [Fact]
    public void The_journal_stays_bounded_and_never_forgets_a_command_that_could_still_run()
    {
        using (var journal = new CommandJournal(_folder.Path, syncToDisk: false))
        {
            journal.Add(nowMs: 0, new Command { Id = "patient", DeadlineMs = 1_000_000 });
            Enumerable.Range(1, 40_001).ToList()
                .ForEach(number => journal.Add(number, new Command { Id = $"{number}", DeadlineMs = number }));
        }

        using var again = new CommandJournal(_folder.Path, syncToDisk: false);
        Assert.Equal([true, false, true, true], new[] { "patient", "1", "20001", "40001" }.Select(again.Holds));
    }

    private static List<Sample> Batch(double value, int count = 1) =>
        [.. Enumerable.Repeat(new Sample { Tag = "power", Value = value }, count)];

    private static List<SampleBatch> Waiting(Spool spool)
    {
        List<SampleBatch> batches = [];
        while (spool.ReadAfter(batches.LastOrDefault()?.Sequence ?? 0) is var (_, octets))
        {
            batches.Add(SampleBatch.Parser.ParseFrom(octets));
        }

        return batches;
    }

    private Spool Open(DateTimeOffset? now = null, long limitBytes = 1 << 19) =>
        new(_folder.Path, "yard", limitBytes, syncToDisk: false, new FakeTimeProvider(now ?? Noon), _warnings.Add);
}
