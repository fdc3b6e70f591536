"""The kinds of value that a model's fields hold."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from riskcore.model import limits
from riskcore.model.errors import quoted

_ID = re.compile(r"[\w-]([\w.-]*[\w-])?")
RESERVED_IDS = ("all", "none")


def _checked_id(text: str) -> str:
    if text in RESERVED_IDS:
        raise ValueError(f"{quoted(text)} is reserved for selections. Choose another id.")
    if not _ID.fullmatch(text):
        raise ValueError(f'{quoted(text)} is not an id. Use letters, digits, "_", "-" and inner dots.')
    return text


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("holds a NUL character, which cannot be stored. Remove it.")
    return text


def _whole(number: Any) -> Any:
    """Tools that keep every number as a float write 2.0 for 2."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _unsigned(number: float) -> float:
    return number + 0.0  # turns -0.0 into 0.0


Id = Annotated[
    str,
    Field(
        strict=True,
        max_length=limits.MAX_ID_LENGTH,
        description='Letters, digits, "_", "-" and inner dots; never "all" or "none".',
    ),
    AfterValidator(_checked_id),
]
Name = Annotated[str, Field(strict=True, max_length=limits.MAX_NAME_LENGTH), AfterValidator(_storable)]
Notes = Annotated[str, Field(strict=True, max_length=limits.MAX_NOTES_LENGTH), AfterValidator(_storable)]
Share = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1), AfterValidator(_unsigned)]
Amount = Annotated[
    float, Field(strict=True, allow_inf_nan=False, ge=0, le=limits.MAX_AMOUNT), AfterValidator(_unsigned)
]
Count = Annotated[int, Field(strict=True, ge=1, le=limits.MAX_ITEMS["risks"]), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]

GateKind = Literal["and", "or", "atleast", "not", "xor"]
MitigationKind = Literal["prevention", "detection", "alleviation"]
EffectKind = Literal["prevention", "detection", "alleviation", "induction", "aggravation"]
Status = Literal["optional", "required", "excluded"]
