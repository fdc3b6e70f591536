import json

import pytest

from benchmarks import services
from benchmarks.api_fuzzing import fuzzed
from benchmarks.servers import served
from tests.ddp_web.clients import update
from tests.ddp_web.exchange import files


def test_odd_requests_cause_no_server_error(start):
    # PostgreSQL refuses more than SQLite does.
    server = start(served(settings={"DATABASE_URL": start(services.postgresql(durable=False))}))
    routes = "^(POST|PATCH|PUT) .*/(changes|comments|risks|imports|answers|panels|what-if)/({\\w+}/)?$"
    tally = fuzzed(server, drawn=2, odd=8, seed=0, only=routes)
    assert "Traceback" not in server.logs, server.logs
    assert max(tally.statuses) < 500
    assert tally.statuses[400] > 100
    assert not tally.never_served


@pytest.mark.django_db
@pytest.mark.parametrize(
    "seen", [2**64, "a\ud800", json.loads("[" * 252 + "]" * 252)], ids=["huge", "broken", "deep"]
)
def test_an_expected_value_that_no_answer_could_repeat_is_refused(project, seen):
    refusal = project.edit(update("risks", "bug", {"name": "New"}, expect={"name": seen}), status=400)
    assert refusal["problems"][0]["place"] == "Edit number 1, expect"


@pytest.mark.django_db
def test_a_header_row_past_any_sheet_is_refused_and_the_import_stays_readable(owner):
    path = f"/imports/{files.begin(owner, files.SHEET)['id']}/"
    assert "header_rows" in owner.patch(path, {"options": {"header_rows": [1, 2**64]}}, status=400)["detail"]
    assert owner.get(path)["state"] == "ready"
