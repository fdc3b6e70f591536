"""A server or worker that is set up wrongly says so in one line."""

import subprocess

import pytest

from benchmarks.processes import free_port
from benchmarks.servers import BIN, own_environment, served

SERVER = [BIN / "ddp", "serve", "--port", "0"]
WORKER = [BIN / "celery", "-q", "-A", "ddp_web", "worker", "-c", "1"]


@pytest.mark.parametrize(
    ("command", "variable", "value", "cause"),
    [
        (SERVER, "DDP_LOG_FORMAT", "xml", "plain or json"),
        (SERVER, "REDIS_URL", "127.0.0.1:1", "redis://HOST"),
        (SERVER, "DATABASE_URL", "mysql://me:hidden@127.0.0.1:1/ddp", "postgresql://"),
        (WORKER, "DDP_LOG_FORMAT", "xml", "plain or json"),
        (WORKER, "REDIS_URL", "", "is not set"),
    ],
)
def test_a_wrong_setting_stops_the_start_with_one_line(tmp_path, command, variable, value, cause):
    environment = own_environment(tmp_path) | {variable: value}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60, check=False)
    [line] = done.stderr.splitlines()
    assert done.returncode and line.startswith(f"error: {variable}: ")
    assert cause in line and "hidden" not in line


def test_a_server_whose_redis_is_down_starts_and_says_so():
    with served(settings={"REDIS_URL": f"redis://127.0.0.1:{free_port()}/0"}) as server:
        assert "Redis does not answer at REDIS_URL" in server.logs
