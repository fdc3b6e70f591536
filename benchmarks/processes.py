"""Child processes that are sure to end with their `with` block."""

import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from signal import SIGTERM
from typing import Any, TypeVar

T = TypeVar("T")


class NotInstalledError(Exception):
    """A program that this needs is not on the machine."""


@contextmanager
def running(
    command: Sequence[str | Path], log: Path, *, stop: int = SIGTERM, **options: Any
) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("ab") as output:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT, **options
        )
    try:
        yield process
    finally:
        process.send_signal(stop)
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def wait_for(check: Callable[[], T | None], what: str, seconds: float = 60) -> T:
    deadline = time.monotonic() + seconds
    while not (found := check()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:g} s for {what}.")
        time.sleep(0.03)
    return found


def wait_for_line(process: subprocess.Popen[bytes], log: Path, text: str) -> str:
    def line() -> str | None:
        written = log.read_text()
        if process.poll() is not None:
            raise RuntimeError(f"{process.args!r} ended early:\n{written}")
        return next((line for line in written.splitlines() if text in line), None)

    return wait_for(line, f"{text!r} in {log}")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])
