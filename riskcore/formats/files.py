"""Models on disk."""

import os
import uuid
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from riskcore.formats import model_file, sources
from riskcore.formats.fmeca.options import Options
from riskcore.formats.open_psa.documents import File
from riskcore.formats.tables.reading import KINDS
from riskcore.formats.workbook import writing
from riskcore.model.model import Model
from riskcore.validation import limits
from riskcore.validation.errors import ModelError, Problem

FilePath = str | os.PathLike[str]
_PIECE_BYTES = 2**18


def load(path: FilePath, *more: FilePath, mission_time: float | None = None) -> Model:
    """Reads a model file, a workbook, a worksheet or Open-PSA. Several files make one model.

    `mission_time` is in hours. A `ModelError` names the file, place and cause.
    """
    return read_all([path, *more], Options(), mission_time)[0]


def read_all(
    paths: Sequence[FilePath], options: Options, mission_time: float | None = None
) -> tuple[Model, list[Problem]]:
    """With all that was assumed or left out. Each remark's place starts with its file."""
    if mission_time is not None and not 0 <= mission_time <= limits.MAX_AMOUNT:
        raise ModelError(Problem("The mission time", f"must be 0 or more hours, but is {mission_time:g}."))
    given = [File(os.fspath(path), _content(path)) for path in paths]
    together = [file for file in given if sources.is_open_psa(file.content, file.name)]
    models, remarks = list[Model](), list[Problem]()
    for file in (file for file in given if file not in together or file is together[0]):
        # Of several Open-PSA files, the reader names the one that it means.
        is_named = file in together and len(together) > 1
        try:
            if file in together:
                source = sources.opened_together(together, options.encoding, mission_time)
            else:
                source = sources.opened(file.content, Path(file.name).name, options.encoding)
            model, more = sources.model_of(source, options, (r.id for other in models for r in other.risks))
            models.append(sources.over(model, mission_time))
        except ModelError as error:
            raise error if is_named else in_file(error, file.name) from None
        remarks += more if is_named else in_file(ModelError(*more), file.name).problems
    return sources.combined(models) if len(models) > 1 else models[0], remarks


def _content(path: FilePath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            # In pieces, since one read would set aside memory for the whole limit.
            pieces = iter(partial(file.read, _PIECE_BYTES), b"")
            return b"".join(islice(pieces, limits.MAX_FILE_BYTES // _PIECE_BYTES + 1))
    except OSError as error:
        raise ModelError(Problem(os.fspath(path), f"cannot be read: {error.strerror}.")) from None


def save(model: Model, path: FilePath) -> None:
    """Writes a model file or, to a name that ends in .xlsx, a workbook: whole or not at all."""
    suffix = Path(path).suffix.lower()
    if suffix in (*KINDS, ".bif") and suffix != ".xlsx":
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
