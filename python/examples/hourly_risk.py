"""Lets the EMS dispatch, and accepts more risk of shedding at night than by day."""
import sys
from datetime import datetime

import tdrc


def policy(observation: tdrc.Observation, ems: tdrc.Ems) -> tdrc.Action:
    hour = datetime.fromisoformat(observation["time"]).hour
    return {"settings": {"gamma_lsl": 0.002 if 6 <= hour < 22 else 0.2, "trip_reserve": False}}


if __name__ == "__main__":
    case, start, hours = sys.argv[1:] or ["demo", "2024-10-01", "6"]
    with tdrc.Env(case, start, float(hours)) as env:
        observation, totals = env.reset()
        truncated = False
        while not truncated:
            observation, reward, terminated, truncated, totals = env.step(policy(observation, env))
        print({key: env.summary()[key] for key in ("cost", "shed_mwh", "policy_faults")})
