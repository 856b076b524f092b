import importlib
import random
import sys
import types
import typing

import pandas
import pytest

import tdrc
from conftest import START, play
from tdrc import messages


def accept(observation, ems):
    return None


@pytest.mark.parametrize("policy", [accept, lambda _, ems: {"orders": ems.proposal()}])
def test_taking_every_proposal_costs_exactly_what_simulate_does(case, own_summary, policy):
    env = tdrc.Env(case, start=START, hours=2)

    rewards = play(env, policy)

    assert env.summary()["cost"] == own_summary["cost"]
    assert env.summary().keys() == own_summary.keys()
    assert len(rewards) == own_summary["redispatches"]
    assert sum(rewards) == pytest.approx(-own_summary["cost"])


def test_a_seed_repeats_its_run_and_another_does_not(case):
    env = tdrc.Env(case, start=START, hours=0.5)

    first = play(env, accept, seed=7)

    assert play(env, accept) == first
    assert play(env, accept, seed=8) != first


def test_the_messages_have_the_keys_that_their_types_state(case):
    with tdrc.Env(case, start=START) as env:
        observation, totals = env.reset(options={"start": "2024-01-03"})
        day = env.day_outlook()
        pairs = [
            (observation, messages.Observation), (totals, messages.Totals), (env.case, messages.Case), (day, messages.Outlook),
            (observation["units"]["Mid"], messages.UnitState), (observation["farms"]["Hill"], messages.FarmState),
            (observation["buses"]["3"], messages.BusState), (observation["branches"]["1"], messages.BranchState),
            (env.case["units"]["Mid"], messages.Unit), (env.case["farms"]["Hill"], messages.Farm),
            (env.case["branches"]["1"], messages.Branch), (day["scenarios"][0], messages.Scenario),
        ]

    for value, kind in pairs:
        assert typing.get_type_hints(kind).keys() <= value.keys()
    assert observation["time"] == "2024-01-03T00:00Z"
    assert observation["demand_mw"] == pytest.approx(130, rel=0.1)
    assert len(day["load_mw"]) == 24


def test_orders_pass_through_the_protocol_chain(case):
    with tdrc.Env(case, start=START, hours=0.5, direct=False) as env:
        env.reset()
        observation, *_ = env.step({"orders": {"unit.Mid.setpoint_mw": pandas.Series([77.0], dtype="float32")[0]}})
        while not env.step({"orders": {}})[3]:
            pass

    assert observation["units"]["Mid"]["target_mw"] == 77
    assert env.summary()["samples_stored"] > 0
    assert (env.summary()["commands_confirmed"], env.summary()["plans"]) == (1, 0)


def test_a_wrong_action_warns_and_the_ems_decides(case, own_summary):
    env = tdrc.Env(case, start=START, hours=2)

    with pytest.warns(tdrc.PolicyWarning, match="unit.Mid.setpoint_mw takes 0 to 200"):
        play(env, lambda *_: {"orders": {"unit.Mid.setpoint_mw": 999}})

    assert env.summary()["cost"] == own_summary["cost"]
    assert env.summary()["policy_faults"] == own_summary["redispatches"]


def test_misuse_is_told_the_way_on(case):
    env = tdrc.Env(case, start="1999-01-01")

    with pytest.raises(tdrc.TdrcError, match="call reset"):
        env.step(None)
    with pytest.raises(tdrc.TdrcError, match="has not ended"):
        env.summary()
    with pytest.raises(tdrc.CommandError, match="outside the records") as refused:
        env.reset()
    assert refused.value.exit_code == 2


def test_a_missing_command_names_the_variable(case, monkeypatch):
    monkeypatch.setenv("TDRC", str(case / "nothing"))

    with pytest.raises(tdrc.TdrcError, match="variable TDRC"):
        tdrc.solve(case, day="2024-01-02")


def test_solve_gives_the_document_for_a_feasible_day_and_for_an_infeasible_one(case):
    assert tdrc.solve(case, day="2024-01-02")["units"]["Cheap"]["on"][0]
    assert tdrc.solve(case, day="2024-01-02", settings={"reserve_up_min_mw": 900})["status"] == "infeasible"
    with pytest.raises(tdrc.CommandError, match="gamma_lsl"):
        tdrc.solve(case, day="2024-01-02", settings={"gamma_lsl": 7})


def test_the_gymnasium_adapter_maps_both_ways(case, monkeypatch):
    """Against a stand-in for Gymnasium, with the two members of its Env that the adapter uses."""
    class Base:
        def reset(self, *, seed=None):
            self.np_random = types.SimpleNamespace(integers=random.Random(seed).randrange)

    monkeypatch.setitem(sys.modules, "gymnasium", types.SimpleNamespace(Env=Base, Space=object))
    env = importlib.import_module("tdrc.gym").GymEnv(
        tdrc.Env(case, start=START), None, lambda seen: seen["units"]["Mid"]["target_mw"], None,
        lambda mw: {"orders": {"unit.Mid.setpoint_mw": mw}})

    env.reset(seed=1)

    assert env.step(55)[0] == 55
    env.close()
