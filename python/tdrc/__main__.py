"""Runs a file that defines `policy(observation, ems)`."""
import argparse
import json
import os
import runpy
import signal
import sys
import traceback
from pathlib import Path
from typing import cast

from .attachment import attach
from .client import Client
from .errors import TdrcError
from .messages import FromEms
from .policy import Policy, serve


class _PipeLink:
    """Takes standard input and output for itself. What the policy prints then goes to standard error, from native code too."""

    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), encoding="utf-8")
        self._output = os.fdopen(os.dup(1), "w", encoding="utf-8")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr

    def send(self, text: str) -> None:
        print(text, file=self._output, flush=True)

    def receive(self) -> FromEms | None:
        line = self._input.readline()
        return cast(FromEms, json.loads(line)) if line else None


def _load(file: Path) -> Policy:
    sys.path.insert(0, str(file.parent))
    policy = runpy.run_path(str(file), run_name=file.stem).get("policy")
    if not callable(policy):
        raise TdrcError("it must define a function policy(observation, ems)")
    return cast(Policy, policy)


def _serve(file: Path) -> None:
    # Ctrl-C reaches the command too, which then ends this process by closing its input.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    link = _PipeLink()
    try:
        policy = _load(file)
    except TdrcError as error:
        link.send(str(error))
    except Exception as error:
        traceback.print_exc()
        link.send(f"it cannot be loaded: {type(error).__name__}: {error}".replace("\n", " "))
    else:
        link.send("ready")
        serve(policy, link)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tdrc", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("serve", help="for `tdrc simulate` and `tdrc compare`, which start it themselves").add_argument("file", type=Path)
    attaching = commands.add_parser("attach", help="attach it to a running platform, until Ctrl-C")
    attaching.add_argument("file", type=Path)
    for option in ("--url", "--token-file", "--ca-file"):
        attaching.add_argument(option, help="as `tdrc up` prints it")
    arguments = parser.parse_args()
    if arguments.command == "serve":
        _serve(arguments.file)
        return 0

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        client = Client(arguments.url, token_file=arguments.token_file, ca_file=arguments.ca_file)
        attach(_load(arguments.file), client, arguments.file.stem)
    except KeyboardInterrupt:
        pass
    except (TdrcError, OSError) as error:
        print(f"tdrc: {arguments.file}: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
