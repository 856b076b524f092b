"""Finds and runs the command `tdrc`."""
import json
import os
import shutil
import subprocess
from collections.abc import Mapping
from datetime import date
from typing import cast

from .errors import CommandError, TdrcError
from .messages import Json

Path = str | os.PathLike[str]
Value = str | float | bool


def program() -> list[str]:
    given = os.environ.get("TDRC") or "tdrc"
    if given.endswith(".dll") and os.path.isfile(given):
        return ["dotnet", given]
    if (found := shutil.which(given)) is None:
        raise TdrcError(f"the command {given!r} was not found; put tdrc on the path, or set the variable TDRC to its file")
    return [found]


def case_argument(case: Path) -> str:
    """A name that begins with - or @ would be read as an option, or as a file of options."""
    name = os.fspath(case)
    return os.path.join(os.curdir, name) if name.startswith(("-", "@")) else name


def options(**given: Path | date | float | None) -> list[str]:
    """Each keyword with a value, as its option."""
    return [f"--{name.replace('_', '-')}={_text(value)}" for name, value in given.items() if value is not None]


def assignments(option: str, values: Mapping[str, Value] | None) -> list[str]:
    return [f"{option}={key}={_text(value)}" for key, value in (values or {}).items()]


def failure(exit_code: int, log: str) -> CommandError:
    """From the command's own verdict on, without the progress before it."""
    verdict = log.find("tdrc: ")
    return CommandError(log[max(verdict, 0):].strip() or f"tdrc ended with exit code {exit_code}", exit_code)


def solve(
    case: Path,
    *,
    day: str | date | None = None,
    outlook: Path | None = None,
    settings: Mapping[str, Value] | None = None,
    algorithm: str | None = None,
    solver: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    evaluate: int | None = None,
    out: Path | None = None,
) -> dict[str, Json]:
    """`tdrc solve`, as its JSON document. `settings` are keys of study.json, and the time limit is in seconds.

    A day that is infeasible or out of time is a document too, whose status says so.
    """
    arguments = [
        "solve", case_argument(case), "--json", *assignments("--set", settings),
        *options(day=day, outlook=outlook, algorithm=algorithm, solver=solver, gap=gap, time_limit=time_limit, evaluate=evaluate, out=out),
    ]
    done = subprocess.run([*program(), *arguments], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode not in (0, 3, 4):
        raise failure(done.returncode, done.stderr)
    return cast(dict[str, Json], json.loads(done.stdout))


def _text(value: Path | date | Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, date):
        return value.isoformat()
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
