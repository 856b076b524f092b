"""Lets the EMS dispatch on another forecast: each farm drifts from its present power to a third of its capacity."""
import math
import sys

import tdrc

MEMORY_HOURS = 8


def policy(observation: tdrc.Observation, ems: tdrc.Ems) -> tdrc.Action:
    forecast_mw = {}
    for name, farm in ems.case["farms"].items():
        now_mw, usual_mw = min(observation["farms"][name]["available_mw"], farm["capacity_mw"]), farm["capacity_mw"] / 3
        forecast_mw[name] = [usual_mw + (now_mw - usual_mw) * math.exp(-quarter / 4 / MEMORY_HOURS) for quarter in range(4 * 26)]
    return {"outlook": {"start": observation["time"], "period_minutes": 15, "forecast_mw": forecast_mw}}


if __name__ == "__main__":
    case, start, hours = sys.argv[1:] or ["demo", "2024-10-01", "6"]
    with tdrc.Env(case, start, float(hours)) as env:
        observation, totals = env.reset()
        truncated = False
        while not truncated:
            observation, reward, terminated, truncated, totals = env.step(policy(observation, env))
        print({key: env.summary()[key] for key in ("cost", "shed_mwh", "policy_faults")})
