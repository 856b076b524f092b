namespace Tdrc.Cases;

/// <summary>The grids that a name gives in the place of a case folder.</summary>
public static class BuiltInGrids
{
    public static bool Has(string name) => name is DemoGrid.Name or DemoStorageGrid.Name;

    internal static GridCase Create(string name) => name == DemoStorageGrid.Name ? DemoStorageGrid.Create() : DemoGrid.Create();
}
