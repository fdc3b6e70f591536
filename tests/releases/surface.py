"""What programs can be written against, and the migrations that databases have run, a line each."""

import argparse
import inspect
from hashlib import sha256
from pathlib import Path

from drf_spectacular.generators import SchemaGenerator

import riskcore
from ddp_web.cli.main import _parser

PACKAGE = Path(__file__).parents[2] / "ddp_web"


def surface():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    routes = (f"{method.upper()} {path}" for path, methods in paths.items() for method in methods)
    return sorted({*routes, *_flags(_parser(), "ddp"), *_functions(), *_migrations()})


def _flags(parser, command):
    yield command
    for action in parser._actions:
        yield from (f"{command} {flag}" for flag in action.option_strings if flag not in ("-h", "--help"))
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from _flags(inner, f"{command} {name}")


def _functions():
    methods = {f"Evaluator.{k}": v for k, v in vars(riskcore.Evaluator).items() if not k.startswith("_")}
    for name, thing in ({name: getattr(riskcore, name) for name in riskcore.__all__} | methods).items():
        yield f"riskcore.{name}"
        if inspect.isfunction(thing) or thing is riskcore.Evaluator:
            for place, given in enumerate(inspect.signature(thing).parameters.values()):
                yield f"riskcore.{name}: {given.name}{f' at {place}' * (given.kind < given.VAR_POSITIONAL)}"


def _migrations():
    for path in PACKAGE.glob("*/migrations/0*.py"):
        digest = sha256(path.read_text(encoding="utf-8").encode()).hexdigest()[:16]
        yield f"{path.relative_to(PACKAGE).as_posix()} {digest}"
