"""Finds the reference data, which belongs to other people and so is not in this repository."""

import json
import os
from pathlib import Path

import pytest


def reference_path(name):
    """A file of the reference data, such as "ddp/jpl-5.ddp.json". Skips the test if no folder is set."""
    folder = os.environ.get("DDP_REFERENCE_DATA")
    if not folder:
        pytest.skip("Set DDP_REFERENCE_DATA to the folder of reference models to run this test.")
    path = Path(folder, name).resolve()
    assert path.exists(), f"DDP_REFERENCE_DATA is set, but {path} is not there."
    return path


def reference_json(name):
    return json.loads(reference_path(name).read_bytes())
