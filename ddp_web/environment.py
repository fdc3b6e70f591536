"""What the process environment says about where data lives."""

import os
import secrets
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path


def use_settings() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ddp_web.settings")


def data_dir() -> Path:
    chosen = os.environ.get("DDP_DATA_DIR")
    folder = Path(chosen).expanduser().resolve() if chosen else user_data_path("ddp-workbench", False)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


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
