"""Drives a Chromium that is already on the machine."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.processes import NotInstalledError
from benchmarks.servers import PASSWORD

_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
_FLAGS = ("--disable-background-networking", "--disable-component-update", "--disable-gpu")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        candidates = [os.environ.get("DDP_CHROMIUM", ""), *_NAMES, playwright.chromium.executable_path]
        found = next(filter(None, map(shutil.which, candidates)), None)
        if not found:
            raise NotInstalledError("Install Chromium or Chrome, or name its program in DDP_CHROMIUM.")
        with playwright.chromium.launch(executable_path=Path(found), args=_FLAGS) as browser:
            yield browser


def sign_in(page: Page, address: str, username: str) -> None:
    page.goto(address)
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Your account").wait_for()
