import json
import math
import os
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1]
START = "2024-01-02T05:00Z"


@pytest.fixture(scope="session", autouse=True)
def command(tmp_path_factory):
    """The checkout's own build, unless TDRC names another."""
    path = os.environ.get("TDRC") or str(PACKAGE.parent / "cli/bin/Debug/net11.0/tdrc")
    if not os.path.exists(path):
        pytest.skip("Needs the command: run `dotnet build`, or set TDRC.")
    os.environ.update(TDRC=path, TDRC_PYTHON=sys.executable, PYTHONPATH=str(PACKAGE), TDRC_CACHE=str(tmp_path_factory.mktemp("cache")))
    return path


@pytest.fixture(scope="session")
def case(tmp_path_factory):
    """Four days of three buses, whose load rises through the morning until the third unit must start."""
    folder = tmp_path_factory.mktemp("cases") / "small grid"
    folder.mkdir()
    (folder / "network.m").write_text("""
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 2 0 0 0 0 1 1 0 110 1 1.1 0.9; 3 1 200 40 0 0 1 1 0 110 1 1.1 0.9];
        mpc.branch = [1 2 0.002 0.02 0 900 900 900 0 0 1; 1 3 0.002 0.02 0 900 900 900 0 0 1; 2 3 0.002 0.02 0 900 900 900 0 0 1];
    """)
    (folder / "units.csv").write_text(
        "id,bus,p_min_mw,p_max_mw,energy_cost,no_load_cost,ramp_mw_per_h,initial_h\n"
        "Cheap,1,20,200,10,100,600,9\nMid,2,20,200,30,100,600,9\nPeak,2,20,200,60,100,600,-9\n")
    (folder / "farms.csv").write_text("id,bus,capacity_mw\nHill,3,100\n")
    times = [f"{datetime(2024, 1, 1) + timedelta(hours=hour):%Y-%m-%dT%H:%M}Z" for hour in range(96)]
    load = "".join(f"{time},{250 - 120 * math.cos(hour * math.pi / 12):.1f}\n" for hour, time in enumerate(times))
    (folder / "load.csv").write_text("time,load_mw\n" + load)
    (folder / "wind.csv").write_text("time,Hill\n" + "".join(f"{time},{50 + 3 * (hour % 5)}\n" for hour, time in enumerate(times)))
    return folder


@pytest.fixture(scope="session")
def simulate(command, case):
    def run(*flags):
        arguments = [command, "simulate", case, "--start", START, "--hours", "2", "--direct", "--json", *flags]
        return subprocess.run(arguments, capture_output=True, text=True)
    return run


@pytest.fixture(scope="session")
def own_summary(simulate):
    return json.loads(simulate().stdout)


def play(env, policy, **reset):
    """Runs to the end, and gives the rewards."""
    observation, _ = env.reset(**reset)
    rewards, truncated = [], False
    while not truncated:
        observation, reward, terminated, truncated, _ = env.step(policy(observation, env))
        assert not terminated
        rewards.append(reward)
    return rewards
