using static Tdrc.PowerFlow.ModularCholesky;

namespace Tdrc.PowerFlow;

/// <summary>
/// What a set of sites fixes in the linear model of one half of the problem: angles from MW, or magnitudes from Mvar and voltages.
/// Susceptances and weights are random and the arithmetic is exact, so the answers are those of the meters' placement alone.
/// </summary>
internal sealed class DecoupledGain
{
    private const int Seed = 1;

    private readonly MeterSites _sites;
    private readonly int[] _measured;
    private readonly ModularCholesky _gain;
    private readonly Random _random = new(Seed);

    /// <summary>By entry.</summary>
    private readonly long[] _coefficients;

    /// <summary>By site.</summary>
    private readonly long[] _weights;

    /// <summary>By bus, a change of the state that none of the sites would see. It is as general as such a change can be.</summary>
    private readonly long[] _unseenChange;

    /// <param name="measured">Sites.</param>
    public DecoupledGain(MeasurementModel model, int[] measured)
    {
        _sites = model.Sites;
        _measured = measured;
        _coefficients = CoefficientsOf(model);
        _weights = Draw(_sites.Count);
        _gain = new ModularCholesky(_sites.Pattern);
        Array.ForEach(measured, AddToGain);
        _gain.Factorise();

        var state = Draw(_sites.BusCount);
        var recovered = Fit(site => ValueAt(site, state));
        _unseenChange = [.. state.Zip(recovered, (one, other) => (one - other + (2 * Prime)) % Prime)];
    }

    /// <summary>The buses whose unknowns, if they were given, would fix all the others.</summary>
    public int[] FreeBuses => [.. Enumerable.Range(0, _sites.BusCount).Where(_gain.IsFree)];

    public bool Fixes(int site) => ValueAt(site, _unseenChange) == 0;

    /// <summary>The same for any two buses whose difference is fixed.</summary>
    public long GroupOf(int bus) => _unseenChange[bus];

    /// <summary>A critical site is fitted exactly, whatever it reads.</summary>
    public IEnumerable<int> CriticalSites()
    {
        var readings = Draw(_sites.Count);
        var state = Fit(site => readings[site]);
        return _measured.Where(site => (readings[site] - ValueAt(site, state)) % Prime == 0);
    }

    private long[] Draw(int count)
    {
        var numbers = new long[count];
        foreach (ref var number in numbers.AsSpan())
        {
            number = _random.Next(1, (int)Prime);
        }

        return numbers;
    }

    private long[] CoefficientsOf(MeasurementModel model)
    {
        var coefficients = new long[_sites.Buses.Length];
        void Connect(int site, int farBus, long susceptance)
        {
            var (own, far) = (_sites.OwnEntry[site], _sites.EntryOf(site, farBus));
            coefficients[own] = (coefficients[own] + susceptance) % Prime;
            coefficients[far] = (coefficients[far] - susceptance) % Prime;
        }

        for (var bus = 0; bus < _sites.BusCount; bus++)
        {
            coefficients[_sites.OwnEntry[MeterSites.Voltage(bus)]] = 1;
        }

        foreach (var (branch, susceptance) in Draw(model.Closed.Length).Index().Where(branch => model.Islands.IsLive(branch.Index)))
        {
            var (from, to) = (_sites.BusOf(_sites.FromEnd(branch)), _sites.BusOf(_sites.ToEnd(branch)));
            Connect(_sites.FromEnd(branch), to, susceptance);
            Connect(_sites.Injection(from), to, susceptance);
            Connect(_sites.ToEnd(branch), from, susceptance);
            Connect(_sites.Injection(to), from, susceptance);
        }

        return coefficients;
    }

    private void AddToGain(int site)
    {
        var place = _sites.GainStart[site];
        for (var row = _sites.Start[site]; row < _sites.Start[site + 1]; row++)
        {
            var weighted = _weights[site] * _coefficients[row] % Prime;
            for (var column = _sites.Start[site]; column <= row; column++)
            {
                ref var value = ref _gain.Values[_sites.GainSlots[place++]];
                value = (value + (weighted * _coefficients[column])) % Prime;
            }
        }
    }

    private long ValueAt(int site, long[] state)
    {
        var sum = 0L;
        for (var entry = _sites.Start[site]; entry < _sites.Start[site + 1]; entry++)
        {
            sum = (sum + (_coefficients[entry] * state[_sites.Buses[entry]])) % Prime;
        }

        return sum;
    }

    private long[] Fit(Func<int, long> readingAt)
    {
        var state = new long[_sites.BusCount];
        foreach (var site in _measured)
        {
            var weighted = _weights[site] * readingAt(site) % Prime;
            for (var entry = _sites.Start[site]; entry < _sites.Start[site + 1]; entry++)
            {
                state[_sites.Buses[entry]] = (state[_sites.Buses[entry]] + (weighted * _coefficients[entry])) % Prime;
            }
        }

        _gain.Solve(state);
        return state;
    }
}
