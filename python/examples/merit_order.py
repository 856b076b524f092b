"""Runs the cheapest units, with a margin. It gives all the orders itself, and knows nothing of the network."""
import sys

import tdrc

MARGIN = 1.2


def policy(observation: tdrc.Observation, ems: tdrc.Ems) -> tdrc.Action:
    units, states, outlook = ems.case["units"], observation["units"], observation["outlook"]
    by_cost = sorted(units, key=lambda name: units[name]["cost_per_hour_at_max"] / max(units[name]["max_mw"], 1))
    free = [name for name in by_cost if not states[name]["is_held"]]
    orders: dict[str, float] = {}

    # Start units until those that run cover the hour's highest load in low wind. Stop those that are then left over.
    running = [name for name in free if states[name]["phase"] in ("starting", "on")]
    missing_mw = MARGIN * max(outlook["load_mw"]) - min(outlook["low_mw"])
    for name in free:
        unit, state = units[name], states[name]
        if missing_mw > 0 and state["phase"] == "off" and state["hours_in_state"] >= unit["min_down_hours"]:
            orders[f"unit.{name}.run"] = 1
        elif missing_mw <= 0 and state["phase"] == "on" and state["hours_in_state"] >= unit["min_up_hours"] and not unit["must_run"]:
            orders[f"unit.{name}.run"] = 0
            running.remove(name)
        if name in running or f"unit.{name}.run" in orders:
            missing_mw -= unit["max_mw"]

    # Each runs at its minimum, and the cheapest take the rest. Secondary control adds the losses.
    wind_mw = sum(farm[0] for farm in outlook["forecast_mw"].values())
    rest_mw = outlook["load_mw"][0] - wind_mw - sum(units[name]["min_mw"] for name in running)
    for name in running:
        added_mw = min(max(rest_mw, 0), units[name]["max_mw"] - units[name]["min_mw"])
        orders[f"unit.{name}.setpoint_mw"] = units[name]["min_mw"] + added_mw
        rest_mw -= added_mw
    return {"orders": orders}


if __name__ == "__main__":
    case, start, hours = sys.argv[1:] or ["demo", "2024-10-01", "6"]
    with tdrc.Env(case, start, float(hours)) as env:
        observation, totals = env.reset()
        truncated = False
        while not truncated:
            observation, reward, terminated, truncated, totals = env.step(policy(observation, env))
        print({key: env.summary()[key] for key in ("cost", "shed_mwh", "policy_faults")})
