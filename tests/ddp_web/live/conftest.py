import pytest

from benchmarks.servers import SET_UPS, served
from tests.ddp_web.live.room import Room


@pytest.fixture(scope="module", params=SET_UPS)
def running(request, start):
    server = start(served(request.param))
    yield server, server.accounts("ana", "ben")
    assert "Traceback" not in server.logs, server.logs


@pytest.fixture
def room(running):
    with Room(*running) as room:
        yield room
