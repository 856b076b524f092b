using Tdrc.Cases;
using Tdrc.V1;

namespace Tdrc.Fep.Lists;

internal enum PointRole
{
    Measurement,
    Control,

    /// <summary>A simulated value that the device is sent cyclically. Its tag stays with the simulated RTU.</summary>
    Feed,
}

/// <summary>A row of the point list. The tag's value is the wire's times <see cref="Scale"/>, plus <see cref="Offset"/>.</summary>
internal abstract record ListedPoint(PointRole Role)
{
    /// <summary>A unit's or a store's states run from 0, off, to this one.</summary>
    private const int Tripped = 4;

    /// <summary>A scale such as 0.1 does not give whole numbers exactly.</summary>
    private const double StateTolerance = 1e-6;

    public string Link { get; init; } = "";

    public string Tag
    {
        get;
        init
        {
            field = value;
            HighestState = HighestStateOf(value);
        }
    } = "";

    /// <summary>Where the tag names a state or a switch of the grid, its values are the whole numbers from 0 to this one.</summary>
    public int? HighestState { get; private init; }

    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    public string Unit { get; init; } = "";

    /// <summary>A polled or streamed measurand is stored when it has moved by more than this, in the tag's unit.</summary>
    public double DeadBand { get; init; }

    public PointKind Kind => (Role, IsDiscrete) switch
    {
        (PointRole.Measurement, _) when IsCounter => PointKind.Counter,
        (PointRole.Measurement, true) => PointKind.Status,
        (PointRole.Measurement, false) => PointKind.Analog,
        (_, true) => PointKind.Switch,
        (_, false) => PointKind.SetPoint,
    };

    /// <summary>Where the point lies on its link. No two measurements share a place, and no two outputs.</summary>
    public abstract PointPlace Place { get; }

    /// <summary>A state or a switch. Where the wire has only numbers, the tag tells.</summary>
    protected virtual bool IsDiscrete => HighestState is not null;

    protected virtual bool IsCounter => false;

    public double FromWire(double wire)
    {
        var value = (wire * Scale) + Offset;
        var isState = HighestState is not null && Math.Abs(value - Math.Round(value)) <= StateTolerance;
        return isState ? Math.Round(value) : value;
    }

    public double ToWire(double value) => (value - Offset) / Scale;

    /// <summary>Whether a command or a feed with this value can go on the wire.</summary>
    public abstract bool CanTake(double value);

    /// <summary>False if the tag names a state or a switch, and this is none of its values.</summary>
    public bool Fits(double value) => HighestState is not { } highest || (double.IsInteger(value) && value >= 0 && value <= highest);

    /// <summary>As <see cref="Fits"/>, for a reported value. The link has a fault for as long as it does not fit.</summary>
    /// <param name="setFault">Takes a fault's key with its message, or with null when it has gone.</param>
    public bool CheckState(double value, Action<string, string?> setFault)
    {
        if (HighestState is not { } highest)
        {
            return true;
        }

        var fits = Fits(value);
        var states = highest == 1 ? "0 or 1" : $"a whole number from 0 to {highest}";
        setFault($"state.{Tag}", fits ? null : $"{Tag} is invalid: its value is not {states}; check the row's address, type and scale");
        return fits;
    }

    private static int? HighestStateOf(string tag) => tag.Split('.') switch
    {
        [Plant.Unit or Plant.Store, .., Quantity.State] => Tripped,
        [Plant.Unit or Plant.Store, .., Quantity.Run or Quantity.Agc or Quantity.AgcState] => 1,
        ["branch", _, Quantity.Breaker or Quantity.Close] => 1,
        _ => null,
    };
}

/// <param name="Column">The column that holds <paramref name="Address"/>.</param>
/// <param name="Space">What the address counts in, in words that follow "the same".</param>
/// <param name="Key">Tells apart the address spaces of one link.</param>
internal sealed record PointPlace(string Column, int Address, int Length, string Space, int Key);
