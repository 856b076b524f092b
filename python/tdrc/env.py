"""`tdrc simulate`, one decision at a time."""
import json
import subprocess
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import IO, Self, cast

from . import command
from .errors import PolicyWarning, TdrcError
from .messages import Action, FromEms, Json, Observation, ToEms, Totals
from .policy import Ems, encode

_SEED = "Gateway:Simulator:Seed"


class Env(Ems):
    """A simulated grid with Gymnasium's `reset` and `step`.

    A step runs to the next decision: 15 minutes, or less while the grid is in trouble. Its reward is minus its cost. The seed is that
    of the load's error and the meters' noise, and the same seed and actions give the same run.

    `settings` are keys of study.json, `config` holds the services' settings such as "Ems:TripReserve", and `scenario` is a CSV file of
    disturbances. With `direct=False`, every value and order passes through IEC 104, MQTT and SCADA.
    """

    def __init__(
        self,
        case: command.Path,
        start: str | date,
        hours: float = 24,
        *,
        seed: int | None = None,
        settings: Mapping[str, command.Value] | None = None,
        config: Mapping[str, command.Value] | None = None,
        scenario: command.Path | None = None,
        direct: bool = True,
    ) -> None:
        self._arguments = [
            "simulate", command.case_argument(case), "--policy=-", *(["--direct"] if direct else []),
            *command.options(hours=hours, scenario=scenario),
            *command.assignments("--set", settings), *command.assignments("--config", config),
        ]
        self._start = start
        self._seed = seed
        self._run: _Run | None = None

    def reset(self, *, seed: int | None = None, options: Mapping[str, str | date] | None = None) -> tuple[Observation, Totals]:
        """Begins the run again. A seed holds until the next; `options={"start": ...}` gives this one run another start."""
        if unknown := set(options or {}) - {"start"}:
            raise TdrcError(f"reset has no option {min(unknown)!r}; it takes 'start'")
        self.close()
        if seed is not None:
            self._seed = seed
        seeded = command.assignments("--config", None if self._seed is None else {_SEED: self._seed})
        run = _Run([*self._arguments, *command.options(start=(options or {}).get("start", self._start)), *seeded])
        run.receive()
        if run.observation is None:
            raise TdrcError("the run ended before the EMS could see the grid")
        self._run = run
        return run.observation, run.totals

    def step(self, action: Action | None = None) -> tuple[Observation, float, bool, bool, Totals]:
        """None takes the EMS's proposal. The last step is truncated, never terminated, and repeats the observation before it."""
        run = self._running()
        cost_before = run.paid
        run.send({"answer": action})
        if (observation := run.receive().get("observation")) is not None and observation["last_fault"] is not None:
            warnings.warn(f"the EMS decided in the action's place: {observation['last_fault']}", PolicyWarning, stacklevel=2)
        run.paid = run.totals["cost"]
        return cast(Observation, run.observation), cost_before - run.paid, False, run.summary is not None, run.totals

    def summary(self) -> dict[str, Json]:
        """The document of `tdrc simulate --json`, once the run has ended."""
        if self._run is None or self._run.summary is None:
            raise TdrcError("the run has not ended; call step until it is truncated")
        return self._run.summary

    def close(self) -> None:
        if self._run is not None:
            self._run.stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, question: ToEms) -> FromEms:
        run = self._running()
        run.send(question)
        reply = run.receive()
        if (observation := reply.get("observation")) is not None or run.summary is not None:
            cause = "" if observation is None else f": {observation['last_fault']}"
            raise TdrcError(f"the EMS set the question aside and made this decision itself{cause}")
        return reply

    def _running(self) -> "_Run":
        if self._run is None or not self._run.stop.alive:
            raise TdrcError("no run is under way; call reset")
        return self._run


class _Run:
    """One process of the command, and the last that it has said."""

    def __init__(self, arguments: list[str]) -> None:
        self._log = tempfile.TemporaryFile()
        self._process = subprocess.Popen(
            [*command.program(), *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log)
        self.stop = weakref.finalize(self, _stop, self._process, self._log)
        self.observation: Observation | None = None
        self.summary: dict[str, Json] | None = None
        self.totals = Totals(cost=0, shed_mwh=0, curtailed_mwh=0)
        self.paid = 0.0  # The cost that rewards have accounted for.

    def send(self, message: ToEms) -> None:
        line = encode(message).encode() + b"\n"
        pipe = cast(IO[bytes], self._process.stdin)
        with suppress(BrokenPipeError):  # The next read tells why.
            pipe.write(line)
            pipe.flush()

    def receive(self) -> FromEms:
        for line in cast(IO[bytes], self._process.stdout):
            if not line.startswith(b"{"):  # A solver's banner.
                continue
            message: FromEms = json.loads(line)
            if "totals" in message:
                self.totals = message["totals"]
                continue
            self.observation = message.get("observation") or self.observation
            if "summary" in message:
                self.summary = message["summary"]
                self.totals = cast(Totals, {key: self.summary[key] for key in self.totals})
                self._process.wait()
                self.stop()
            return message
        exit_code = self._process.wait()
        self._log.seek(0)
        log = self._log.read().decode(errors="replace")
        self.stop()
        raise command.failure(exit_code, log)


def _stop(process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
    """The end of its input stops the command in good order, so that it removes its temporary folder."""
    try:
        process.communicate(timeout=10)
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
    log.close()
