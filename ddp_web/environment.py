"""What the process environment says about where data lives."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from filelock import FileLock
from platformdirs import user_data_path

from riskcore.validation.errors import ModelError, Problem


def use_settings() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ddp_web.settings")


def data_dir() -> Path:
    chosen = os.environ.get("DDP_DATA_DIR")
    folder = Path(chosen).expanduser().resolve() if chosen else user_data_path("ddp-workbench", False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def database() -> dict[str, Any]:
    if not (url := os.environ.get("DATABASE_URL", "").strip()):
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": data_dir() / "ddp.sqlite3"}
    with suppress(ValueError):
        found = dict(dj_database_url.parse(url))
        if found["ENGINE"] in ("django.db.backends.postgresql", "django.db.backends.sqlite3"):
            return found
    raise _bad_address("DATABASE_URL", "postgresql://USER:PASSWORD@HOST/NAME")


def redis_url() -> str:
    url = os.environ.get("REDIS_URL", "").strip()
    with suppress(ValueError):
        parts = urlsplit(url)
        has_number = re.fullmatch("/?[0-9]*", parts.path)
        if not url or (
            parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0 and has_number
        ):
            return url
    raise _bad_address("REDIS_URL", "redis://HOST:6379/0")


def _bad_address(variable: str, form: str) -> ModelError:
    """The address is not quoted, since it may hold a password."""
    cause = f"must be an address such as {form}. Percent-encode any @ / ? or # in a password."
    return ModelError(Problem(variable, cause))


def start_up_lock() -> FileLock:
    """Keeps two commands that start together from both making the key or the tables."""
    return FileLock(data_dir() / "start-up.lock")


def given_secret_key() -> str:
    return os.environ.get("DDP_SECRET_KEY", "")


def secret_key_path() -> Path:
    return data_dir() / "secret-key"


def secret_key() -> str:
    if given := given_secret_key():
        return given
    path = secret_key_path()
    with start_up_lock():
        if not path.exists() or not path.read_text().strip():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text().strip()


def listed(variable: str) -> list[str]:
    return [entry.strip() for entry in os.environ.get(variable, "").split(",") if entry.strip()]
