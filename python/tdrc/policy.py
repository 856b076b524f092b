"""A policy's side of the conversation with the EMS, whatever carries it."""
import json
import traceback
from collections.abc import Callable
from typing import Protocol, SupportsFloat, TypeVar, runtime_checkable

from .errors import TdrcError
from .messages import Action, Case, FromEms, Json, Observation, Outlook, ToEms

T = TypeVar("T")


class Ems:
    """What a policy may ask the EMS while it decides."""

    _case: Case | None = None

    @property
    def case(self) -> Case:
        """The equipment, with its limits and costs."""
        if self._case is None:
            self._case = _given(self._ask({"ask": "case"}).get("case"))
        return self._case

    def proposal(self, under: Action | None = None) -> dict[str, float]:
        """The EMS's own orders, under an action's settings and outlook if one is given. Only this call makes it solve for them."""
        return _given(self._ask({"ask": "proposal", "answer": under}).get("proposal"))

    def day_outlook(self) -> Outlook:
        """Wind and load from the present period to the case's horizon."""
        return _given(self._ask({"ask": "day_outlook"}).get("day_outlook"))

    def _ask(self, question: ToEms) -> FromEms:
        raise NotImplementedError


Policy = Callable[[Observation, Ems], Action | None]
"""None takes the EMS's proposal."""


class Link(Protocol):
    def send(self, text: str) -> None: ...

    def receive(self) -> FromEms | None:
        """None once the EMS has no more use for the policy."""


def encode(message: ToEms) -> str:
    return json.dumps(message, allow_nan=False, default=_plain)


def serve(policy: Policy, link: Link) -> None:
    """Answers each observation. A policy that raises misses that decision alone."""
    ems = _Served(link)
    message = link.receive()
    while message is not None:
        if (observation := message.get("observation")) is not None:
            try:
                reply = encode({"answer": policy(observation, ems)})
            except _Overtaken as overtaken:
                message = overtaken.message
                continue
            except Exception as error:
                traceback.print_exc()
                reply = encode({"error": f"{type(error).__name__}: {error}"})
            link.send(reply)
        message = link.receive()


class _Overtaken(BaseException):
    """The EMS has gone on without this decision. As with an interrupt, a policy's own handlers should let it pass."""

    def __init__(self, message: FromEms | None) -> None:
        self.message = message


class _Served(Ems):
    def __init__(self, link: Link) -> None:
        self._link = link

    def _ask(self, question: ToEms) -> FromEms:
        self._link.send(encode(question))
        reply = self._link.receive()
        if reply is None or reply.get("observation") is not None:
            raise _Overtaken(reply)
        return reply


@runtime_checkable
class _Array(Protocol):
    def tolist(self) -> Json: ...


def _plain(value: object) -> Json:
    """Lets an action hold the arrays and numbers of NumPy and pandas."""
    if isinstance(value, _Array):
        return value.tolist()
    if isinstance(value, SupportsFloat):
        return float(value)
    raise TypeError(f"an action cannot hold a {type(value).__name__}")


def _given(value: T | None) -> T:
    if value is None:
        raise TdrcError("the command tdrc gave an unexpected reply; it and this package must be of the same release")
    return value
