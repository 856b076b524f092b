"""What passes between the EMS and a policy, as JSON. Elements go by their ids, branches by their numbers, and times are ISO 8601."""
from typing import Literal, NotRequired, TypedDict


class ResourceState(TypedDict):
    is_locked: bool  # An operator has taken it over or tagged it. An order to it sets the whole action aside.
    is_held: bool  # Locked, unreachable or refusing.


class PlantState(ResourceState):
    output_mw: float
    voltage_pu: float | None  # The set point in force.
    takes_voltage_orders: bool


class UnitState(PlantState):
    phase: Literal["off", "starting", "on", "stopping", "tripped"]
    hours_in_state: float
    target_mw: float | None
    output_mvar: float | None


class FarmState(PlantState):
    available_mw: float
    limit_mw: float | None


class StoreState(PlantState):
    energy_mwh: float
    target_mw: float | None
    is_tripped: bool


class BusState(ResourceState):
    demand_mw: float
    served_mw: float
    served_mvar: float | None
    shed_mw: float
    ordered_shed_mw: float
    voltage_pu: float | None


class BranchState(TypedDict):
    is_closed: bool
    measured_mva: float
    from_mw: float | None
    from_mvar: float | None


class Scenario(TypedDict):
    probability: float
    wind_mw: dict[str, list[float]]


class Outlook(TypedDict):
    """Lists are by period. The band, from `low_mw` to `high_mw`, is for the farms' total."""

    start: str
    period_minutes: float
    forecast_mw: dict[str, list[float]]
    low_mw: list[float]
    high_mw: list[float]
    scenarios: list[Scenario]
    load_mw: list[float]


class Observation(TypedDict):
    """The estimated state, and the next hour's outlook."""

    time: str
    reason: str  # Why a decision is due: "schedule", "outage", "overload" and so on.
    last_fault: str | None  # Why the last action was set aside.
    demand_mw: float
    frequency_sag: float  # The share of nominal frequency that is missing.
    is_estimated: bool
    unseen: list[str]
    rejected_meters: list[str]
    units: dict[str, UnitState]
    farms: dict[str, FarmState]
    stores: dict[str, StoreState]
    buses: dict[str, BusState]
    branches: dict[str, BranchState]
    outlook: Outlook


class Unit(TypedDict):
    bus: int
    min_mw: float
    max_mw: float
    cost_per_hour_at_min: float
    cost_per_hour_at_max: float
    startup_cost: float
    min_up_hours: float
    min_down_hours: float
    ramp_mw_per_hour: float | None
    must_run: bool


class Farm(TypedDict):
    bus: int
    capacity_mw: float
    kind: Literal["wind", "solar"]


class Store(TypedDict):
    bus: int
    power_mw: float
    charge_mw: float
    energy_mwh: float
    min_mwh: float
    charge_efficiency: float
    discharge_efficiency: float


class Branch(TypedDict):
    from_bus: int
    to_bus: int
    reactance_pu: float
    rating_mw: float | None


class Case(TypedDict):
    name: str
    settings: dict[str, str]  # The keys of study.json.
    units: dict[str, Unit]
    farms: dict[str, Farm]
    stores: dict[str, Store]
    branches: dict[str, Branch]


class Settings(TypedDict, total=False):
    """A key that is left out keeps the value in force."""

    gamma_lsl: float
    gamma_wpcl: float
    beta: float
    alpha: float
    band: str
    ambiguity: str
    scenarios: str
    clusters: int
    fixed_reserve_mw: float
    load_reserve: float
    trip_reserve: bool
    line_margin: float


class OwnOutlook(TypedDict):
    """The EMS's outlook fills the periods that this lacks. With no band or no scenarios, the EMS's are moved to lie around it."""

    start: str
    period_minutes: float
    forecast_mw: dict[str, list[float]]
    low_mw: NotRequired[list[float]]
    high_mw: NotRequired[list[float]]
    scenarios: NotRequired[list[Scenario]]


class Action(TypedDict, total=False):
    """With no orders, the EMS's proposal is taken under these settings and this outlook. They hold until the next action."""

    orders: dict[str, float]  # By the control's tag, such as "unit.G1.setpoint_mw"; they are sent in this order.
    settings: Settings
    outlook: OwnOutlook


class Totals(TypedDict):
    """Of the simulated run so far. They are the true figures, which a policy does not see."""

    cost: float
    shed_mwh: float
    curtailed_mwh: float


Json = None | bool | int | float | str | list["Json"] | dict[str, "Json"]


class FromEms(TypedDict, total=False):
    """One key has a value. An observation opens a decision, and the next three reply to a question. The last two go to an `Env` alone."""

    observation: Observation | None
    case: Case | None
    proposal: dict[str, float] | None
    day_outlook: Outlook | None
    totals: Totals
    summary: dict[str, Json]


class ToEms(TypedDict, total=False):
    """A question, or else the end of the decision: an answer or an error."""

    ask: Literal["case", "proposal", "day_outlook"]
    answer: Action | None
    error: str
