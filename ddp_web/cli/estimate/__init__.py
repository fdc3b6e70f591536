"""`ddp estimate`. Each method is a module that gives its answer as data and as text."""

import json
from argparse import Namespace
from importlib import import_module

from ddp_web.cli.tables import printable


def run(options: Namespace) -> None:
    data, text = import_module(f"{__name__}.{options.module}").answer(options)
    print(json.dumps(data, indent=2, allow_nan=False) if options.json else printable(text))
