"""A policy on a running platform."""
import json
import sys
import time
from contextlib import suppress
from typing import TypedDict, cast

from .client import Client
from .errors import ApiError
from .messages import FromEms
from .policy import Policy, serve

_RETRY_SECONDS = 2


class _Question(TypedDict):
    number: int
    message: str


def attach(policy: Policy, client: Client, name: str | None = None) -> None:
    """Has the EMS ask this policy for each decision, until it is interrupted or an operator detaches it.

    It needs an operator's token, and outlives a restart of SCADA or the EMS.
    """
    link = _ScadaLink(client, name or getattr(policy, "__name__", None) or type(policy).__name__)
    try:
        serve(policy, link)
    finally:
        link.detach()


class _ScadaLink:
    def __init__(self, client: Client, name: str) -> None:
        self._client = client
        self._name = name
        self._number = 0
        self._route: str | None = self._attach()

    def send(self, text: str) -> None:
        # The EMS decides by itself when a reply is lost, and the next receive finds out what has happened.
        with suppress(ConnectionError, ApiError):
            self._client.request("POST", f"{self._route}/reply", body={"number": self._number, "reply": text})

    def receive(self) -> FromEms | None:
        while True:
            try:
                self._route = self._route or self._attach()
                question = cast(_Question | None, self._client.request("POST", f"{self._route}/next"))
            except ConnectionError as error:
                self._wait(error)
            except ApiError as error:
                if error.status == 404:
                    self._route = None
                elif error.status == 409:
                    print(f"tdrc: {error}", file=sys.stderr)
                    return None
                elif error.status < 500:
                    raise
                self._wait(error)
            else:
                if question is not None:
                    self._number = question["number"]
                    return cast(FromEms, json.loads(question["message"]))

    def detach(self) -> None:
        if self._route is not None:
            with suppress(ConnectionError, ApiError):
                self._client.request("DELETE", self._route)

    def _attach(self) -> str:
        attached = cast(dict[str, str], self._client.request("POST", "policies", body={"name": self._name}))
        return f"policies/{attached['id']}"

    @staticmethod
    def _wait(error: Exception) -> None:
        print(f"tdrc: {error}; trying again", file=sys.stderr)
        time.sleep(_RETRY_SECONDS)
