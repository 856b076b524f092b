namespace Tdrc.Cases.Tests;

public sealed class MatpowerFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_in_any_published_style_is_read()
    {
        var network = Read("""
            % A 'title', with mpc.bus(1, 3) = 0 in a comment
            function grid = styles()
            define_constants;
            grid.version = "2"; grid.baseMVA = 1e2;
            %{
            grid.baseMVA = 1;
            %}
            grid.bus = [10, 3, 0, 0, 0, 0, 1, 1.01, 0, 138, 1, 1.1, 0.9, 7, 7   % ] not the end
                200, 1, -5.5, 2, 1, 19, 1, ... the rest follows
                1, -3, 138, 1, 1.05, .95, 7, 7; 3000 4 9 0 0 0 1 1 0 138 1 1.1 0.9 7 7];
            grid.bus_name = { 'a % b]'; 'it''s'; "c" };
            grid.gen = [200 5 0 Inf -Inf 1.02 100 0 50 -10];
            grid.branch = ...
            [   10 200 0 -0.05 0 0 0 0 0 0 1 -360 360
                200 3000 0.01 0.1 0.2 80 90 100 0.97 -2 0 -360 360 ];
            grid.reserves.zones = [1 1]';
            scale = 2;
            end
            """);

        Assert.Equal(100, network.BaseMva);
        Assert.Equal([10, 200, 3000], network.Buses.Select(bus => bus.Id));
        Assert.Equal(new Bus(200, BusType.Load, -5.5, 2, 1, 19, 1, -3, 138, 1.05, 0.95), network.Buses[1]);
        Assert.Equal([new Branch(10, 200, 0, -0.05), new Branch(200, 3000, 0.01, 0.1, 0.2, 80, 100, 0.97, -2, false)], network.Branches);
        Assert.Equal([new Generator(200, 5, VoltageSetPu: 1.02, InService: false, MaxMw: 50, MinMw: -10)], network.Generators);

        MatpowerFile.Write(network, _folder.Combine("again.m"));
        var again = MatpowerFile.Read(_folder.Combine("again.m"));
        Assert.Equal(network.Buses, again.Buses);
        Assert.Equal(network.Branches, again.Branches);
        Assert.Equal(network.Generators, again.Generators);
    }

    [Fact]
    public void Unit_conversions_are_worked_out_and_noted()
    {
        var report = new InputReport();
        var text = TinyCase.Network.Replace("= 100;", "= 50/3;").Replace("7 1 90 9 0 0 1 1 0 138", "7 1 90 9 0 0 1 1 0 12/sqrt(4)") + """
            [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
                VA, BASE_KV] = idx_bus;
            [~, ~, OHM_R, OHM_X] = idx_brch;
            volts = mpc.bus(3, BASE_KV) * 1e3;  % a comment
            voltamperes = mpc.baseMVA * 1e6;
            mpc.branch(:, [OHM_R OHM_X]) = mpc.branch(:, [OHM_R OHM_X]) / (volts^2 / voltamperes);
            mpc.bus(:, PD:QD) = 10^-3 * mpc.bus(:, [PD, QD]);
            pf = 0.8;
            mpc.bus(:, QD) = mpc.bus(:, PD) .* sin(acos(pf));
            mpc.bus(:, PD) = mpc.bus(:, PD) * pf;
            """;
        var network = NetworkFile.Read(_folder.Write("case.m", text), report);

        Assert.Equal(50.0 / 3, network.BaseMva);
        Assert.Equal(0.1 / 2.16, network.Branches[0].ReactancePu, 1e-12);
        Assert.Equal(0.072, network.Buses[2].LoadMw, 1e-12);
        Assert.Equal(0.054, network.Buses[2].LoadMvar, 1e-12);
        Assert.Equal(4, report.Notes.Count);
    }

    [Theory]
    [InlineData("k = 2; k = rand();")]
    [InlineData("k = 2; k(2) = 3;")]
    [InlineData("k = 2; [k, j] = size(1);")]
    [InlineData("sqrt = 3; k = sqrt(4);")]
    public void A_name_whose_value_is_not_known_converts_nothing(string code) => Assert.Contains(
        "is code", Assert.Throws<InputException>(() => Read($"{TinyCase.Network}{code} mpc.bus(:, 3) = mpc.bus(:, 3) * k;")).Message);

    [Theory]
    [InlineData("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3")]
    [InlineData("mpc.branch(mpc.branch(:, 6) == 0, 6) = 99")]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3) + 5")]
    [InlineData("mpc.bus(:, 3) = 0")]
    [InlineData("mpc.bus(2, 3) = mpc.bus(2, 3) / 1e3")]
    [InlineData("mpc.bus(:, 3) = 1 ./ mpc.bus(:, 3)")]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3) .* mpc.bus(:, 4)")]
    [InlineData("mpc.bus(:, [3 4]) = mpc.bus(:, 3) * 2")]
    [InlineData("mpc.bus(:, 30) = mpc.bus(:, 30) * 2")]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3) * system('x')")]
    [InlineData("mpc.bus(:, 3) = mpc.bus(:, 3) / 0")]
    [InlineData("mpc.bus = mpc.bus * 2")]
    [InlineData("mpc.baseMVA *= 2")]
    [InlineData("mpc.gen = [1 2 3]'")]
    [InlineData("mpc = scale_load(2, mpc)")]
    [InlineData("[mpc, done] = mend(mpc)")]
    [InlineData("mpc.('baseMVA') = 1")]
    [InlineData("if summer")]
    [InlineData("for k = 1:3")]
    [InlineData("apply_changes")]
    public void Code_that_could_change_the_data_is_refused_by_name(string code)
    {
        var problem = Assert.Single(Assert.Throws<InputException>(() => Read($"{TinyCase.Network}{code};")).Problems);

        Assert.Equal("line 16", problem.Place);
        Assert.StartsWith($"'{code}' is code", problem.Cause);
    }

    [Theory]
    [InlineData("2 7 0.01", "2 8 0.01", "line 14, column tbus of mpc.branch: bus 8 is not in the bus table")]
    [InlineData("2 1 30 5", "2 1 30", "line 6: this row of mpc.bus has 12 values but the others have 13")]
    [InlineData("2 1 30 5", "2 1 rand(1) 5", "line 6, column 3 of mpc.bus: 'rand(1)' is neither a number nor plain arithmetic")]
    [InlineData("2 1 30 5", "2 1 NaN 5", "line 6, column Pd of mpc.bus")]
    [InlineData("2 1 30 5", "2 5 30 5", "line 6, column type of mpc.bus")]
    [InlineData("7 1 90", "2 1 90", "line 7, column bus_i of mpc.bus: bus 2 is already on line 6")]
    [InlineData("0.01 0.1 0.02 150", "0 0 0.02 150", "line 13, column x of mpc.branch")]
    [InlineData("0.02 150", "0.02 -150", "line 13, column rateA of mpc.branch")]
    [InlineData("0.98 0 1;\n];", "0.98", "line 12: a bracket opens here and is never closed")]
    [InlineData("'2'", "'1'", "line 2: only MATPOWER's format version 2")]
    [InlineData("mpc.baseMVA = 100;", "", "has no mpc.baseMVA")]
    public void A_fault_is_named_with_its_place(string sound, string broken, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(TinyCase.Network.Replace(sound, broken))).Message);

    [Theory]
    [InlineData("case14_ieee", 14, 20, 5)]
    [InlineData("case89_pegase", 89, 210, 12)]
    [InlineData("case118_ieee", 118, 186, 54)]
    [InlineData("case300_ieee", 300, 411, 69)]
    [InlineData("case500_goc", 500, 733, 224)]
    [InlineData("case1354_pegase", 1354, 1991, 260)]
    public void The_PGLib_networks_load(string name, int buses, int branches, int generators)
    {
        var network = MatpowerFile.Read(ReferenceData.PathOf($"networks/pglib_opf_{name}.m"));

        Assert.Equal((buses, branches, generators), (network.Buses.Count, network.Branches.Count, network.Generators.Count));
    }

    private Network Read(string text) => MatpowerFile.Read(_folder.Write("case.m", text));
}
