"""The lessons' commands, taken from the pages, and the manual's links. OwnDataTests.cs runs those of docs/tutorial.md."""
import contextlib
import json
import re
import shlex
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import tdrc

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LONGEST_SECONDS = 600


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def commands(page):
    return [shlex.split(line, comments=True) for line in re.findall(r"^ *((?:tdrc|python3) .*)", text(page), re.MULTILINE)]


def only(page, verb):
    (words,) = (words for words in commands(page) if words[:2] == ["tdrc", verb])
    return words[1:]


def programs(page):
    return re.findall(r"```python\n(.*?)```", text(page), re.DOTALL)


@pytest.fixture
def checkout(tmp_path):
    """Stands for the repository's root, so that the commands' paths hold and their output lands elsewhere."""
    for folder in "docs/tutorial", "examples":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


@pytest.fixture
def first_run(command, checkout):
    def run(verb):
        done = subprocess.run(
            [command, *only("docs/first-run.md", verb)], cwd=checkout, capture_output=True, text=True, timeout=LONGEST_SECONDS)
        assert done.returncode == 0, done.stderr
        return done.stdout
    return run


@contextlib.contextmanager
def running(arguments, folder):
    """Gives the program's lines. They end when it does, so a test that waits for one cannot hang."""
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        deadline = threading.Timer(LONGEST_SECONDS, process.kill)
        deadline.start()
        try:
            yield process.stdout
        finally:
            process.terminate()
            process.wait()
            deadline.cancel()


@contextlib.contextmanager
def platform(command, page, folder):
    with running([command, *only(page, "up"), "--port", "0", "--json"], folder) as lines:
        welcome = json.loads("".join(iter(lambda: lines.readline() or "}\n", "}\n")) + "}")
        yield welcome, tdrc.Client(welcome["https_url"], token_file=folder / welcome["token_file"], ca_file=folder / welcome["ca_file"])


def test_the_lessons_have_no_command_that_is_not_run_here():
    assert [words[1] for words in commands("docs/first-run.md")] == ["solve", "study", "simulate", "up"]
    assert [words[1] for words in commands("docs/loop.md")] == ["examples/inverter/inverter.py", "up"]
    # test_platform.py attaches a policy.
    assert [words[1:3] for words in commands("docs/own-policy.md")] == [["simulate", "demo"], ["-m", "tdrc"]]
    assert only("README.md", "solve") == only("docs/first-run.md", "solve")


def test_the_first_plan_has_the_readmes_worst_case_which_is_dearer_than_the_nominal_one(first_run, checkout):
    row = re.compile(r"^ +(\d) +(0\.\d{4}) +(0\.\d{4}) +\$", re.MULTILINE)

    printed = first_run("solve")

    assert len(set(row.findall(text("README.md"))) & set(row.findall(printed))) == 3, printed
    plan = json.loads((checkout / "out/plan/result.json").read_text())
    assert plan["costs"]["recourse"] > 1.01 * sum(scenario["probability"] * scenario["cost"] for scenario in plan["scenarios"])
    assert "Reserves against the band" in (checkout / "out/plan/report.html").read_text(encoding="utf-8")


def test_a_higher_risk_halves_the_upward_reserve_and_saves_about_two_percent(first_run, checkout):
    first_run("study")

    safe, risky = json.loads((checkout / "out/risk/sweep.json").read_text())
    assert 0.4 < risky["costs"]["reserve_up"] / safe["costs"]["reserve_up"] < 0.6
    assert 0.015 < 1 - risky["total_cost"] / safe["total_cost"] < 0.03


def test_frequency_returns_after_the_trip_with_no_load_shed(first_run, checkout):
    first_run("simulate")

    summary = json.loads((checkout / "out/trip/summary.json").read_text())
    assert summary["frequency_min_hz"] < 49.8
    assert summary["shed_mwh"] == 0
    assert 0 < summary["disturbances"][0]["frequency_restored_minutes"] < 10


def test_the_first_platform_runs_at_its_speed(command, checkout):
    with platform(command, "docs/first-run.md", checkout) as (welcome, client):
        assert welcome["speed"] == 60
        assert "/sign-in" in welcome["sign_in_url"]
        assert client.request("GET", "clock")["speed"] > 0


def test_the_inverter_takes_the_farms_place_and_is_fed_the_grids_voltage(command, checkout):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    links = checkout / "examples/inverter/links.csv"
    links.write_text(links.read_text().replace("5020", port))
    inverter = [sys.executable, *commands("docs/loop.md")[0][1:], "--port", port]

    with running(inverter, checkout) as lines, platform(command, "docs/loop.md", checkout) as (welcome, _):
        assert welcome["external"] == ["farm W99"]
        assert any(re.search(r" (1\.0(?!00)\d\d|0\.9\d\d) pu", line) for line in lines)


def test_the_night_policy_costs_the_same_from_a_file_and_step_by_step(command, checkout):
    policy, stepping, _ = programs("docs/own-policy.md")
    (checkout / "night.py").write_text(policy)

    def output(*arguments):
        return subprocess.run(arguments, cwd=checkout, stdout=subprocess.PIPE, text=True, timeout=LONGEST_SECONDS, check=True).stdout

    summary = json.loads(output(command, *only("docs/own-policy.md", "simulate"), "--json"))
    stepped_cost = float(output(sys.executable, "-c", policy + stepping.replace("hours=24", "hours=1")))

    assert summary["policy_faults"] == 0
    assert stepped_cost == pytest.approx(summary["cost"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_and_anchors_resolve(page):
    def resolves(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not (anchor and target.exists()):
            return target.exists()
        headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
        return anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

    assert [link for link in re.findall(r"\]\((?!https?:)([^)]+)\)", text(page)) if not resolves(link)] == []
    assert page.name == "README.md" or f"(docs/{page.name})" in text("README.md")
