"""The client and an attached policy, against `tdrc up` on loopback."""
import json
import subprocess
import sys
import time

import pytest

import tdrc
from conftest import START


@pytest.fixture(scope="module")
def welcome(command, case, tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    arguments = [command, "up", case, "--start", START, "--speed", "100", "--port", "0", "--data", data, "--json"]
    with subprocess.Popen([*arguments, "--config", "Ems:PolicyTimeLimitSeconds=3"], stdout=subprocess.PIPE, text=True) as platform:
        try:
            yield json.loads("".join(iter(lambda: platform.stdout.readline() or "}\n", "}\n")) + "}")
        finally:
            platform.terminate()


@pytest.fixture
def client(welcome):
    return tdrc.Client(welcome["https_url"], token_file=welcome["token_file"], ca_file=welcome["ca_file"])


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def policy_alarm_is_active(client):
    return any(alarm["key"] == "ems.policy" and alarm["active"] for alarm in client.items("alarms"))


def test_an_attached_policy_commands_the_grid_and_the_ems_takes_over_when_it_dies(welcome, client, tmp_path):
    file = tmp_path / "steady.py"
    file.write_text("def policy(observation, ems):\n    return {'orders': {**ems.proposal(), 'farm.Hill.cap_mw': 12}}\n")
    printed_url = welcome["https_url"] + "/api/v1/points"
    access = ["--url", printed_url, "--token-file", welcome["token_file"], "--ca-file", welcome["ca_file"]]

    with subprocess.Popen([sys.executable, "-m", "tdrc", "attach", file, *access]) as attached:
        try:
            until(lambda: client.point("farm.Hill.limit_mw")["value"] == 12)
            with pytest.raises(tdrc.ApiError, match="'steady' .* is attached"):
                tdrc.attach(lambda *_: None, client)
        finally:
            attached.kill()

    until(lambda: policy_alarm_is_active(client) and client.point("farm.Hill.limit_mw")["value"] > 12)
    client.request("DELETE", f"policies/{next(client.items('policies'))['id']}")
    until(lambda: not policy_alarm_is_active(client))


def test_a_policy_that_is_interrupted_detaches_itself(client):
    def policy(observation, ems):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tdrc.attach(policy, client)

    assert list(client.items("policies")) == []


def test_live_values_and_history(client):
    until(lambda: client.point("system.load_mw")["quality"] == "good")
    now = client.request("GET", "clock")["time"]

    frame = tdrc.to_frame(client.history(["system.load_mw", "system.frequency_hz"], START, now, steps=5))

    assert {point["tag"] for point in next(client.stream("unit.Mid."))} == client.points("unit.Mid.").keys() >= {"unit.Mid.p_mw"}
    assert (len(frame), str(frame.index[0])) == (5, "2024-01-02 05:00:00+00:00")
    assert frame["system.frequency_hz"].mean() == pytest.approx(50, abs=0.5)
    assert frame["system.load_mw"].mean() > 100


def test_a_command_needs_manual_control(client):
    with pytest.raises(tdrc.ApiError, match="switch it to manual"):
        client.command("unit.Cheap.setpoint_mw", 150)

    client.set_mode("unit.Cheap", "manual")
    client.command("unit.Cheap.setpoint_mw", 150)

    until(lambda: client.point("unit.Cheap.target_mw")["value"] == 150)


def test_the_token_goes_only_where_it_is_safe(welcome):
    with pytest.raises(tdrc.TdrcError, match="https://"):
        tdrc.Client("http://scada.invalid", token="secret")
    with pytest.raises(tdrc.TdrcError, match="ca_file"):
        tdrc.Client(welcome["https_url"], token="secret").points()
