"""Models on disk."""

import os
import uuid
from pathlib import Path

from riskcore.formats import model_file
from riskcore.model import limits
from riskcore.model.errors import ModelError, Problem
from riskcore.model.model import Model


def load(path: str | os.PathLike[str]) -> Model:
    """Reads a model file. A `ModelError` names the file, the place and the cause."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ModelError(Problem(os.fspath(path), f"cannot be read: {error.strerror}.")) from None
    try:
        return model_file.read(content)
    except ModelError as error:
        raise in_file(error, path) from None


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Writes a model file, whole or not at all."""
    content = model_file.write(model)
    model_file.check_size(len(content))
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def in_file(error: ModelError, path: str | os.PathLike[str]) -> ModelError:
    return type(error)(*(Problem(f"{os.fspath(path)}: {p.place}", p.cause) for p in error.problems))
