"""Reads the command line. Each command imports what it needs, so only `serve` and `manage` load Django."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from riskcore import ModelError

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    # Everything after `manage` belongs to Django, `--help` included.
    is_django = arguments[:1] == ["manage"]
    options = _parser().parse_args(["manage"] if is_django else arguments)
    options.rest = arguments[1:]
    try:
        import_module(f"ddp_web.cli.{options.command}").run(options)
        sys.stdout.flush()
    except ModelError as error:
        for line in str(error).splitlines():
            print(f"error: {line}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("ddp", description="DDP Workbench: plan risk together.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="start the web application")
    serve.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets other machines in (%(default)s)")
    serve.add_argument("--port", type=_port, default=8000, help="0 takes any free port (%(default)s)")

    commands.add_parser("manage", help="run one of Django's commands, or create_token USERNAME")

    evaluate = commands.add_parser("evaluate", help="the result of a selection of mitigations")
    evaluate.add_argument("model", metavar="MODEL", help="a model file")
    evaluate.add_argument("--select", metavar="all|none|ID,ID", help="instead of the model's own selection")
    evaluate.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"must be a number from 0 to 65535, but is {text!r}")
    return int(text)
