using System.Reflection;
using System.Xml.Linq;

namespace Tdrc.Platform.Tests.Architecture;

public sealed class ArchitectureTests
{
    private static readonly string[] Services = ["Tdrc.Gateway", "Tdrc.Fep", "Tdrc.Scada", "Tdrc.Ems", "Tdrc.Forecast"];

    private static readonly string[] DomainLibraries =
        ["Tdrc.Cases", "Tdrc.PowerFlow", "Tdrc.Solvers", "Tdrc.Dispatch", "Tdrc.Scuc", "Tdrc.Wind", "Tdrc.Simulation", "Tdrc.Iec104",
            "Tdrc.Operations", "Tdrc.Operations.Studies", "Tdrc.Modbus", "Tdrc.Charts"];

    private static readonly string[] Infrastructure =
        ["Microsoft.AspNetCore", "Microsoft.EntityFrameworkCore", "Microsoft.Data", "Npgsql", "MQTTnet", "Grpc", "Tdrc.Hosting",
            "Tdrc.Proto"];

    [Fact]
    public void Services_never_depend_on_each_other() =>
        Assert.All(Services, service => Assert.Empty(Closure(service).Intersect(Services)));

    [Fact]
    public void Domain_libraries_know_no_web_server_database_or_broker() => Assert.All(
        DomainLibraries,
        library => Assert.DoesNotContain(
            Closure(library), used => Infrastructure.Any(name => used.StartsWith(name, StringComparison.Ordinal))));

    [Theory]
    [InlineData("Tdrc.Solvers")]
    [InlineData("Tdrc.Iec104")]
    [InlineData("Tdrc.Modbus")]
    public void The_solver_and_protocol_libraries_know_nothing_of_our_grid(string library) =>
        Assert.DoesNotContain(Closure(library), IsOurs);

    [Fact]
    public void Only_the_gateway_can_reach_the_simulator() =>
        Assert.Equal(["Tdrc.Gateway"], Services.Where(service => Closure(service).Contains("Tdrc.Simulation")));

    [Fact]
    public void Every_library_and_service_is_under_these_rules()
    {
        string[] folders = ["libs", "services"];
        var projects = folders.SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.csproj", SearchOption.AllDirectories));

        Assert.Equal(
            Services.Concat(DomainLibraries).Append("Tdrc.Hosting").Order(), projects.Select(Path.GetFileNameWithoutExtension).Order());
    }

    [Fact]
    public void Every_pinned_package_is_used()
    {
        static IEnumerable<string?> Names(string file, string element) =>
            XDocument.Load(file).Descendants(element).Select(item => item.Attribute("Include")?.Value);

        var projects = Directory.GetFiles(Repository.Root, "*.csproj", SearchOption.AllDirectories)
            .Append(Repository.PathOf("tests/Directory.Build.props"));

        Assert.Empty(Names(Repository.PathOf("Directory.Packages.props"), "PackageVersion")
            .Except(projects.SelectMany(file => Names(file, "PackageReference"))));
    }

    private static bool IsOurs(string assembly) => assembly.StartsWith("Tdrc.", StringComparison.Ordinal);

    /// <summary>The assemblies that one uses, directly or through ours.</summary>
    private static List<string> Closure(string assembly) =>
    [
        .. Assembly.Load(assembly).GetReferencedAssemblies().Select(used => used.Name ?? "")
            .SelectMany(used => IsOurs(used) ? Closure(used).Append(used) : [used]).Distinct(),
    ];
}
