"""A file as `--policy`, which the command runs in a process of its own."""
import json
import subprocess

import pytest

import tdrc
from conftest import PACKAGE, play


@pytest.fixture
def run_file(simulate, tmp_path):
    def run(source, *flags):
        file = tmp_path / "my policy.py"
        file.write_text(source)
        return simulate("--policy", file, *flags)
    return run


def test_a_file_gives_the_same_run_in_an_env_and_in_a_contest(command, case):
    file = PACKAGE / "examples/own_forecaster.py"
    names = {}
    exec(file.read_text(), names)
    env = tdrc.Env(case, start="2024-01-02", hours=1)
    play(env, names["policy"])

    days = ["--from", "2024-01-02", "--to", "2024-01-02", "--hours", "1"]
    contest = json.loads(subprocess.check_output([command, "compare", case, *days, "--policy", file, "tdrc", "--json"]))

    assert contest["policies"][0]["cost"] == env.summary()["cost"] != contest["policies"][1]["cost"]


def test_what_a_policy_prints_is_shown_and_harms_nothing(run_file, own_summary):
    done = run_file("import os\nprint('loading')\ndef policy(observation, ems):\n    os.write(1, b'thinking\\n')\n")

    assert json.loads(done.stdout)["cost"] == own_summary["cost"]
    assert json.loads(done.stdout)["policy_faults"] == 0
    assert "loading" in done.stderr and "thinking" in done.stderr


@pytest.mark.parametrize("body, limit_seconds, cause", [
    ("observation['units']['G7']", 60, "KeyError: 'G7'"),
    ("return {'orders': {'unit.Mid.setpoint_mw': float('nan')}}", 60, "ValueError"),
    ("os._exit(3)", 60, "its process has ended"),
    ("threading.Event().wait()", 1, "no answer in 1 s"),
])
def test_a_policy_that_is_wrong_dead_or_late_is_replaced_with_an_alarm(run_file, own_summary, body, limit_seconds, cause):
    source = f"import os, threading\ndef policy(observation, ems):\n    {body}\n"

    done = run_file(source, "--config", f"Ems:PolicyTimeLimitSeconds={limit_seconds}")

    summary = json.loads(done.stdout)
    assert (summary["cost"], summary["policy_faults"]) == (own_summary["cost"], own_summary["redispatches"])
    assert cause in next(alarm["message"] for alarm in summary["alarms"] if alarm["key"] == "policy")


@pytest.mark.parametrize("source, cause", [("x = 1", "must define a function policy"), ("import nothing_such", "nothing_such")])
def test_a_file_that_cannot_be_loaded_is_bad_input(run_file, source, cause):
    done = run_file(source)

    assert done.returncode == 2
    assert "my policy.py" in done.stderr.splitlines()[-1] and cause in done.stderr.splitlines()[-1]
