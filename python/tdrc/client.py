"""SCADA's REST API."""
import http.client
import json
import os
import ssl
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Literal, TypedDict, cast
from urllib.parse import quote, urlencode, urlsplit

from . import command
from .errors import ApiError, TdrcError
from .messages import Json

_LOOPBACK = ("127.0.0.1", "::1", "localhost")


class Point(TypedDict):
    tag: str
    kind: str
    unit: str
    link: str
    value: float | None
    time: str | None
    quality: str  # "good", or what is wrong with it.


class Command(TypedDict):
    tag: str
    value: float
    state: str
    detail: str


class _Page(TypedDict):
    items: list[Json]
    next: str | None


class _Step(TypedDict):
    time: str
    mean: float | None


class Client:
    """A running platform. `tdrc up` prints the address and both files; TDRC_URL, TDRC_TOKEN_FILE and TDRC_CA_FILE stand in for them."""

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        token_file: command.Path | None = None,
        ca_file: command.Path | None = None,
        timeout_seconds: float = 60,
    ) -> None:
        self._url = urlsplit(url or os.environ.get("TDRC_URL") or "https://127.0.0.1:8443")
        if self._url.scheme != "https" and not (self._url.scheme == "http" and self._url.hostname in _LOOPBACK):
            raise TdrcError(f"{self._url.geturl()!r} would not keep the token secret; give an https:// address")
        if token is None:
            if not (token_file := token_file or os.environ.get("TDRC_TOKEN_FILE")):
                raise TdrcError("give an API token, or the token_file that `tdrc up` prints, or set TDRC_TOKEN_FILE")
            token = Path(token_file).read_text(encoding="utf-8-sig")
        self._headers = {"Authorization": f"Bearer {token.strip()}", "Content-Type": "application/json"}
        self._tls = ssl.create_default_context(cafile=ca_file or os.environ.get("TDRC_CA_FILE") or None)
        self._timeout_seconds = timeout_seconds

    def point(self, tag: str) -> Point:
        return cast(Point, self.request("GET", f"points/{quote(tag, safe='')}"))

    def points(self, prefix: str = "") -> dict[str, Point]:
        return {point["tag"]: point for point in cast(Iterator[Point], self.items("points", {"prefix": prefix}))}

    def stream(self, prefix: str = "") -> Iterator[list[Point]]:
        """All the points, and then those that have changed, up to four times a second."""
        with self._open("GET", "stream", {"prefix": prefix}, None, timeout_seconds=None) as response:
            for line in response:
                if line.startswith(b"data:"):
                    yield json.loads(line.removeprefix(b"data:"))

    def history(
        self, tags: str | Sequence[str], start: str | datetime, end: str | datetime, steps: int = 500,
    ) -> dict[str, list[str] | list[float | None]]:
        """Time-weighted means on one axis: the column "time", and one for each tag, with None in a gap. `to_frame` takes it."""
        span = {"from": _time(start), "to": _time(end), "steps": str(steps)}
        table: dict[str, list[str] | list[float | None]] = {}
        for tag in [tags] if isinstance(tags, str) else tags:
            trend = cast(dict[str, list[_Step]], self.request("GET", "trend", {"tag": tag, **span}))["steps"]
            table["time"] = [step["time"] for step in trend]
            table[tag] = [step["mean"] for step in trend]
        return table

    def set_mode(self, element: str, mode: Literal["manual", "ems"]) -> None:
        """An element that the EMS dispatches, such as "unit.G1", takes commands only in manual."""
        self.request("POST", "restrictions/mode", body={"element": element, "mode": mode})

    def command(self, tag: str, value: float) -> Command:
        """Selects and executes a command, once. One that the equipment does not confirm raises."""
        selection = cast(dict[str, str], self.request("POST", "selections", body={"tag": tag, "value": float(value)}))
        outcome = cast(Command, self.request("POST", f"selections/{selection['id']}/execute"))
        if outcome["state"] not in ("confirmed", "terminated"):
            raise TdrcError(f"{tag} = {value} ended as {outcome['state']}: {outcome['detail']}")
        return outcome

    def items(self, route: str, query: Mapping[str, str] | None = None) -> Iterator[Json]:
        """Every page of a list, such as "alarms" or "events"."""
        after: dict[str, str] = {}
        while True:
            page = cast(_Page, self.request("GET", route, {**(query or {}), **after}))
            yield from page["items"]
            if page["next"] is None:
                return
            after = {"after": page["next"]}

    def request(self, method: str, route: str, query: Mapping[str, str] | None = None, body: Json = None) -> Json:
        """Any route under /api/v1. An answer with no content is None."""
        with self._open(method, route, query, body, self._timeout_seconds) as response:
            return cast(Json, json.loads(response.read() or b"null"))

    @contextmanager
    def _open(
        self, method: str, route: str, query: Mapping[str, str] | None, body: Json, timeout_seconds: float | None,
    ) -> Iterator[http.client.HTTPResponse]:
        url = self._url
        connection = (
            http.client.HTTPSConnection(url.netloc, timeout=timeout_seconds, context=self._tls) if url.scheme == "https"
            else http.client.HTTPConnection(url.netloc, timeout=timeout_seconds))
        # `tdrc up` prints the address of one of the API's routes, and that serves as well as the platform's.
        root = url.path.partition("/api/v1")[0].rstrip("/")
        path = f"{root}/api/v1/{route}" + (f"?{urlencode(query)}" if query else "")
        try:
            connection.request(method, path, None if body is None else json.dumps(body, allow_nan=False).encode(), self._headers)
            response = connection.getresponse()
            if response.status >= 300:
                raise ApiError(_cause(response), response.status)
            yield response
        except ssl.SSLCertVerificationError as error:
            raise TdrcError(f"{url.netloc}: {error.verify_message}; give the ca_file that `tdrc up` prints") from error
        except (OSError, http.client.HTTPException) as error:
            raise ConnectionError(f"{url.netloc} does not answer: {error}") from error
        finally:
            connection.close()


def _cause(response: http.client.HTTPResponse) -> str:
    detail = json.load(response).get("detail") if "json" in response.getheader("Content-Type", "") else None
    return str(detail or f"{response.status} {response.reason}")


def _time(time: str | datetime) -> str:
    return time if isinstance(time, str) else time.isoformat()
