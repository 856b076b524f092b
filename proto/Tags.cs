using System.Globalization;
using Tdrc.Cases;

namespace Tdrc.V1;

/// <summary>The value of a unit's state point.</summary>
public enum UnitStateCode
{
    Off = 0,
    Starting = 1,
    On = 2,
    Stopping = 3,
    Tripped = 4,
}

/// <summary>The names of the points that the platform gives a meaning. A branch's number is its row in the network, from 1.</summary>
public static class Tags
{
    public const string FrequencyHz = "system.frequency_hz";

    /// <summary>Load served, without losses.</summary>
    public const string LoadMw = "system.load_mw";

    public const string ShedMw = "system.shed_mw";

    /// <summary>The dispatchable units' total output.</summary>
    public const string GenerationMw = "system.generation_mw";

    public const string WindMw = "system.wind_mw";

    public const string WindAvailableMw = "system.wind_available_mw";

    /// <summary>The stores' total output, negative while they charge. Only a case with stores has it.</summary>
    public const string StorageMw = "system.storage_mw";

    public static string BusVoltagePu(int busId) => Of("bus", busId, Quantity.VoltagePu);

    public static string BusLoadMw(int busId) => Of("bus", busId, Quantity.LoadMw);

    public static string BusLoadMvar(int busId) => Of("bus", busId, Quantity.LoadMvar);

    public static string BusShedMw(int busId) => Of("bus", busId, "shed_mw");

    /// <summary>Control: the load to keep disconnected.</summary>
    public static string BusShedSetPointMw(int busId) => Of("bus", busId, Quantity.ShedSetPointMw);

    /// <summary>Into the branch at its from end.</summary>
    public static string BranchMw(int number) => Of("branch", number, Quantity.Mw);

    public static string BranchMvar(int number) => Of("branch", number, Quantity.Mvar);

    /// <summary>1 closed, 0 open.</summary>
    public static string BranchBreaker(int number) => Of("branch", number, Quantity.Breaker);

    /// <summary>Control: 1 closes, 0 opens.</summary>
    public static string BranchClose(int number) => Of("branch", number, Quantity.Close);

    public static string UnitMw(string id) => $"unit.{id}.{Quantity.Mw}";

    public static string UnitMvar(string id) => $"unit.{id}.{Quantity.Mvar}";

    /// <summary>A <see cref="UnitStateCode"/>.</summary>
    public static string UnitState(string id) => $"unit.{id}.{Quantity.State}";

    /// <summary>Hours since the unit started if positive, since it stopped if negative.</summary>
    public static string UnitStateHours(string id) => $"unit.{id}.state_h";

    /// <summary>The set point that the unit is following.</summary>
    public static string UnitTargetMw(string id) => $"unit.{id}.target_mw";

    /// <summary>Control.</summary>
    public static string UnitSetPointMw(string id) => $"unit.{id}.{Quantity.SetPointMw}";

    /// <summary>Control: 1 starts, 0 stops.</summary>
    public static string UnitRun(string id) => $"unit.{id}.{Quantity.Run}";

    /// <summary>The voltage set point that the unit is following.</summary>
    public static string UnitVoltageTargetPu(string id) => $"unit.{id}.{Quantity.VoltageTargetPu}";

    /// <summary>Control: the voltage that the unit holds at its bus.</summary>
    public static string UnitVoltageSetPointPu(string id) => $"unit.{id}.{Quantity.VoltageSetPointPu}";

    /// <summary>1 while secondary control moves the unit, 0 while it stays at its set point.</summary>
    public static string UnitAgcState(string id) => $"unit.{id}.{Quantity.AgcState}";

    /// <summary>Control: 1 puts the unit under secondary control, 0 takes it off. SCADA sends it as the unit's mode changes.</summary>
    public static string UnitAgc(string id) => $"unit.{id}.{Quantity.Agc}";

    public static string FarmMw(string id) => $"farm.{id}.{Quantity.Mw}";

    /// <summary>Only outside equipment reports it.</summary>
    public static string FarmMvar(string id) => $"farm.{id}.{Quantity.Mvar}";

    /// <summary>What the farm would give with no cap.</summary>
    public static string FarmAvailableMw(string id) => $"farm.{id}.available_mw";

    /// <summary>The cap in force.</summary>
    public static string FarmLimitMw(string id) => $"farm.{id}.limit_mw";

    /// <summary>Control: the most that the farm may give.</summary>
    public static string FarmCapMw(string id) => $"farm.{id}.{Quantity.CapMw}";

    /// <summary>The voltage set point that the farm is following.</summary>
    public static string FarmVoltageTargetPu(string id) => $"farm.{id}.{Quantity.VoltageTargetPu}";

    /// <summary>Control: the voltage that the farm holds at its bus.</summary>
    public static string FarmVoltageSetPointPu(string id) => $"farm.{id}.{Quantity.VoltageSetPointPu}";

    /// <summary>Negative while it charges.</summary>
    public static string StoreMw(string id) => $"store.{id}.{Quantity.Mw}";

    public static string StoreMvar(string id) => $"store.{id}.{Quantity.Mvar}";

    public static string StoreEnergyMwh(string id) => $"store.{id}.energy_mwh";

    /// <summary>A <see cref="UnitStateCode"/>: on or tripped.</summary>
    public static string StoreState(string id) => $"store.{id}.{Quantity.State}";

    /// <summary>The set point that the store is following.</summary>
    public static string StoreTargetMw(string id) => $"store.{id}.target_mw";

    /// <summary>Control: negative to charge.</summary>
    public static string StoreSetPointMw(string id) => $"store.{id}.{Quantity.SetPointMw}";

    public static string StoreVoltageTargetPu(string id) => $"store.{id}.{Quantity.VoltageTargetPu}";

    /// <summary>Control: the voltage that the store holds at its bus.</summary>
    public static string StoreVoltageSetPointPu(string id) => $"store.{id}.{Quantity.VoltageSetPointPu}";

    /// <summary>As <see cref="UnitAgcState"/>.</summary>
    public static string StoreAgcState(string id) => $"store.{id}.{Quantity.AgcState}";

    /// <summary>Control, as <see cref="UnitAgc"/>.</summary>
    public static string StoreAgc(string id) => $"store.{id}.{Quantity.Agc}";

    /// <summary>Sent last in each scan: once its time tag has arrived, so has all that the RTU reported up to then.</summary>
    public static string RtuScan(string rtu) => $"rtu.{rtu}.scan";

    /// <summary>How many reports the RTU's full queues have dropped, in all. The FEP adds it to the link's count.</summary>
    public static string RtuLost(string rtu) => $"rtu.{rtu}.lost";

    private static string Of(string element, int id, string quantity) =>
        string.Create(CultureInfo.InvariantCulture, $"{element}.{id}.{quantity}");
}
