"""No Docker engine is used. The Compose file is validated, and its commands run as plain processes."""

import json
import re
import subprocess
import sys

import pytest
import yaml
from websockets.sync.client import connect

from benchmarks.processes import wait_for
from benchmarks.team import COMPOSE_FILE, team
from tests.ddp_web.clients import MODEL

SERVICES = yaml.safe_load(COMPOSE_FILE.read_text())["services"]


@pytest.fixture(scope="module")
def servers(start):
    return start(team(webs=2, DDP_RESULT_WORKERS="1", DDP_LONG_WORKERS="1"))


def test_the_compose_file_fits_the_compose_schema():
    check = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        "vendor.compose-spec",
        COMPOSE_FILE,
    ]
    done = subprocess.run(check, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def test_no_secret_has_a_default_and_only_the_web_server_is_reached_from_outside():
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            assert not re.search("SECRET|PASSWORD", name) or re.fullmatch(r"\$\{\w+:\?.*\}", value)
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert [name for name, service in SERVICES.items() if "healthcheck" not in service] == ["migrate"]


def test_two_web_servers_and_two_workers_share_one_workshop(servers):
    one, two = servers.webs
    token = one.accounts("ana")["ana"]
    with one.client(token) as here, two.client(token) as there:
        project = here.post("projects/", json={"model": MODEL}).json()["id"]
        headers = {"Authorization": f"Bearer {token}"}
        with connect(two.socket_url(project), additional_headers=headers, proxy=None) as socket:
            assert json.loads(socket.recv(30))["type"] == "status"
            here.patch(f"projects/{project}/risks/surge/", json={"likelihood": 0}).raise_for_status()
            heard = (json.loads(socket.recv(30)) for _ in range(20))
            result = next(m["result"] for m in heard if (m["type"], m.get("revision")) == ("result", 2))
        assert result["loss"] == pytest.approx(3)
        search = f"projects/{project}/searches/"
        search += f"{there.post(search, json={'time_limit': 1}).json()['id']}/"
        wait_for(lambda: here.get(search).json()["state"] == "done", "the search", pause=0.2)


def test_each_health_check_passes(servers):
    for name in ("web", "worker", "long-worker"):
        done = subprocess.run(servers.health_checks[name], env=servers.webs[0].environment, check=False)
        assert done.returncode == 0, name


def test_readiness_names_the_queue_that_has_lost_its_worker(servers):
    assert all(servers.readiness().values())
    servers.programs["long-worker"].kill()
    wait_for(lambda: not all(servers.readiness().values()), "the worker to be missed", pause=0.5)
    assert [part for part, works in servers.readiness().items() if not works] == ["long_workers"]


def test_every_line_of_the_logs_is_json_and_none_holds_a_query(servers):
    web = servers.webs[0]
    with web.client(web.accounts("ben")["ben"]) as api:
        api.get("projects/?code=hidden")
    lines = [json.loads(line) for line in web.logs.splitlines()]
    assert all({"time", "level", "logger", "message"} <= line.keys() for line in lines)
    assert any(line.get("status") == 400 and line["user"] for line in lines)
    assert "hidden" not in web.logs
