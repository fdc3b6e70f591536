"""Models on disk."""

import os
import uuid
from collections.abc import Iterable
from functools import partial
from itertools import islice
from pathlib import Path

from riskcore.formats import model_file, sources
from riskcore.formats.fmeca.options import Options
from riskcore.formats.tables.reading import KINDS
from riskcore.formats.workbook import writing
from riskcore.model.model import Model
from riskcore.validation import limits
from riskcore.validation.errors import ModelError, Problem

FilePath = str | os.PathLike[str]
_PIECE_BYTES = 2**18


def load(path: FilePath) -> Model:
    """Reads a model file, a workbook or a worksheet. A `ModelError` names the file, place and cause."""
    return read(path, Options())[0]


def read(path: FilePath, options: Options, taken: Iterable[str] = ()) -> tuple[Model, list[Problem]]:
    try:
        with Path(path).open("rb") as file:
            # In pieces, since one read would set aside memory for the whole limit.
            pieces = iter(partial(file.read, _PIECE_BYTES), b"")
            content = b"".join(islice(pieces, limits.MAX_FILE_BYTES // _PIECE_BYTES + 1))
    except OSError as error:
        raise ModelError(Problem(os.fspath(path), f"cannot be read: {error.strerror}.")) from None
    try:
        return sources.model_of(sources.opened(content, Path(path).name, options.encoding), options, taken)
    except ModelError as error:
        raise in_file(error, path) from None


def save(model: Model, path: FilePath) -> None:
    """Writes a model file or, to a name that ends in .xlsx, a workbook: whole or not at all."""
    suffix = Path(path).suffix.lower()
    if suffix in KINDS and suffix != ".xlsx":
        raise ModelError(Problem(os.fspath(path), "a whole model is written as .ddp.json or .xlsx."))
    content = writing.write(model) if suffix == ".xlsx" else model_file.write(model)
    model_file.check_size(len(content))
    write(content, path)


def write(content: bytes, path: FilePath) -> None:
    target = Path(path).resolve()
    if target.exists() and not target.is_file() and not target.is_dir():
        target.write_bytes(content)  # a device or a pipe must not be replaced
        return
    draft = target.with_name(f".{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def in_file(error: ModelError, path: FilePath) -> ModelError:
    return type(error)(*(Problem(f"{os.fspath(path)}: {p.place}", p.cause) for p in error.problems))
