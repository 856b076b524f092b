namespace Tdrc.Iec104;

/// <summary>The type identification of an ASDU. Other numbers pass through the codec undecoded.</summary>
public enum TypeId : byte
{
    SinglePoint = 1,
    DoublePoint = 3,
    StepPosition = 5,
    Bitstring = 7,
    Normalised = 9,
    Scaled = 11,
    ShortFloat = 13,
    Counter = 15,
    NormalisedWithoutQuality = 21,
    TimedSinglePoint = 30,
    TimedDoublePoint = 31,
    TimedStepPosition = 32,
    TimedBitstring = 33,
    TimedNormalised = 34,
    TimedScaled = 35,
    TimedShortFloat = 36,
    TimedCounter = 37,
    SingleCommand = 45,
    DoubleCommand = 46,
    StepCommand = 47,
    NormalisedSetPoint = 48,
    ScaledSetPoint = 49,
    ShortFloatSetPoint = 50,
    BitstringCommand = 51,
    TimedSingleCommand = 58,
    TimedDoubleCommand = 59,
    TimedStepCommand = 60,
    TimedNormalisedSetPoint = 61,
    TimedScaledSetPoint = 62,
    TimedShortFloatSetPoint = 63,
    TimedBitstringCommand = 64,
    EndOfInitialisation = 70,
    Interrogation = 100,
    CounterInterrogation = 101,
    Read = 102,
    ClockSynchronisation = 103,
    ResetProcess = 105,
    Test = 107,
}

public static class TypeIds
{
    private const int FirstTimedMonitor = (int)TypeId.TimedSinglePoint;
    private const int TimedCommandOffset = TypeId.TimedSingleCommand - TypeId.SingleCommand;

    public static bool IsKnown(this TypeId type) => type.ValueOctets() >= 0;

    /// <summary>Process information that a station reports.</summary>
    public static bool IsMonitor(this TypeId type) => type < TypeId.SingleCommand && type.IsKnown();

    /// <summary>A command or set point that operates something.</summary>
    public static bool IsControl(this TypeId type) => type.Untimed() is >= TypeId.SingleCommand and <= TypeId.BitstringCommand;

    public static bool HasTime(this TypeId type) => type.Untimed() != type || type is TypeId.ClockSynchronisation or TypeId.Test;

    /// <summary>The twin without a time tag, or the type itself.</summary>
    public static TypeId Untimed(this TypeId type) => type switch
    {
        >= TypeId.TimedSinglePoint and <= TypeId.TimedCounter => (TypeId)((((int)type - FirstTimedMonitor) * 2) + 1),
        >= TypeId.TimedSingleCommand and <= TypeId.TimedBitstringCommand => type - TimedCommandOffset,
        _ => type,
    };

    /// <summary>The twin with a time tag, or the type itself.</summary>
    public static TypeId Timed(this TypeId type) => type switch
    {
        <= TypeId.Counter when type.IsKnown() => (TypeId)(FirstTimedMonitor + ((int)type / 2)),
        >= TypeId.SingleCommand and <= TypeId.BitstringCommand => type + TimedCommandOffset,
        _ => type,
    };

    /// <summary>Whether a value lies in the type's range.</summary>
    public static bool CanCarry(this TypeId type, double value)
    {
        var (lowest, highest) = type.Range();
        return value >= lowest && value <= highest;
    }

    /// <summary>The nearest value that the type can put on the wire.</summary>
    public static double Nearest(this TypeId type, double value)
    {
        var (lowest, highest) = type.Range();
        var bounded = double.IsNaN(value) ? 0 : Math.Clamp(value, lowest, highest);
        return type.Untimed() switch
        {
            TypeId.ShortFloat or TypeId.ShortFloatSetPoint => (float)value,
            TypeId.Normalised or TypeId.NormalisedWithoutQuality or TypeId.NormalisedSetPoint =>
                Math.Min(Math.Round(bounded * 32768), short.MaxValue) / 32768,
            _ => Math.Round(bounded),
        };
    }

    /// <summary>How many objects fit in one ASDU.</summary>
    public static int Capacity(this TypeId type, bool isSequence = false)
    {
        const int Room = Asdu.MaxOctets - Asdu.HeaderOctets;
        var fitting = isSequence
            ? (Room - Asdu.AddressOctets) / Math.Max(1, type.ElementOctets())
            : Room / (Asdu.AddressOctets + type.ElementOctets());
        return Math.Min(fitting, Asdu.MaxObjects);
    }

    internal static int ElementOctets(this TypeId type) => type.ValueOctets() + (type.HasTime() ? TimeTagCodec.Octets : 0);

    /// <summary>An element's size without its address and time tag; negative for an unknown type.</summary>
    internal static int ValueOctets(this TypeId type) => type.Untimed() switch
    {
        TypeId.Read or TypeId.ClockSynchronisation => 0,
        TypeId.SinglePoint or TypeId.DoublePoint or TypeId.SingleCommand or TypeId.DoubleCommand or TypeId.StepCommand => 1,
        TypeId.EndOfInitialisation or TypeId.Interrogation or TypeId.CounterInterrogation or TypeId.ResetProcess => 1,
        TypeId.StepPosition or TypeId.NormalisedWithoutQuality or TypeId.Test => 2,
        TypeId.Normalised or TypeId.Scaled or TypeId.NormalisedSetPoint or TypeId.ScaledSetPoint => 3,
        TypeId.BitstringCommand => 4,
        TypeId.Bitstring or TypeId.ShortFloat or TypeId.Counter or TypeId.ShortFloatSetPoint => 5,
        _ => -1,
    };

    private static (double Lowest, double Highest) Range(this TypeId type) => type.Untimed() switch
    {
        TypeId.ShortFloat or TypeId.ShortFloatSetPoint => (float.MinValue, float.MaxValue),
        TypeId.SinglePoint or TypeId.SingleCommand => (0, 1),
        TypeId.DoublePoint or TypeId.DoubleCommand or TypeId.StepCommand => (0, 3),
        TypeId.StepPosition => (-64, 63),
        TypeId.Bitstring or TypeId.BitstringCommand => (0, uint.MaxValue),
        TypeId.Normalised or TypeId.NormalisedWithoutQuality or TypeId.NormalisedSetPoint => (-1, 1),
        TypeId.Scaled or TypeId.ScaledSetPoint => (short.MinValue, short.MaxValue),
        TypeId.Counter => (int.MinValue, int.MaxValue),
        TypeId.Test => (0, ushort.MaxValue),
        _ => (0, byte.MaxValue),
    };
}
