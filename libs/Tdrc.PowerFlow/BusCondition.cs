namespace Tdrc.PowerFlow;

/// <summary>What holds at a bus in a power flow.</summary>
/// <param name="Mw">Generation less load. Shunts belong to the network.</param>
/// <param name="Mvar">The fixed part of the reactive injection. Voltage control adds to it.</param>
/// <param name="VoltageSetPu">The voltage that the bus holds while its reactive limits allow; 0 for none.</param>
/// <param name="MinMvar">The least that voltage control can add.</param>
/// <param name="MaxMvar">The most that voltage control can add.</param>
/// <param name="SlackWeight">Its part in taking up its island's imbalance. An island where no bus has any is dead.</param>
public readonly record struct BusCondition(
    double Mw,
    double Mvar,
    double VoltageSetPu = 0,
    double MinMvar = double.NegativeInfinity,
    double MaxMvar = double.PositiveInfinity,
    double SlackWeight = 0);
