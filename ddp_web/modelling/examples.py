"""The example models that come with the product."""

from pathlib import Path
from typing import Literal

import riskcore

ExampleName = Literal["lander", "camera"]

_PACKAGE = Path(__file__).parent.parent


def load(name: ExampleName) -> riskcore.Model:
    # A wheel holds the examples inside the package, and a checkout beside it.
    in_wheel = _PACKAGE / "examples"
    return riskcore.load(
        (in_wheel if in_wheel.exists() else _PACKAGE.parent / "examples") / f"{name}.ddp.json"
    )
