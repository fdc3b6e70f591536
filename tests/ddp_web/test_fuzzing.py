import json
from contextlib import suppress
from random import Random

import pytest

from benchmarks import everything, mutation, services
from benchmarks.api_fuzzing import fuzzed
from benchmarks.servers import served
from ddp_web.api.errors import RefusedError
from ddp_web.api.views import parsed
from ddp_web.modelling import edits, paths, reading
from ddp_web.modelling.draft import Draft
from ddp_web.projects.models import Project
from riskcore import ModelError
from tests.ddp_web.clients import update
from tests.ddp_web.exchange import files


def test_odd_requests_cause_no_server_error(start):
    # PostgreSQL refuses more than SQLite does.
    server = start(served(settings={"DATABASE_URL": start(services.postgresql(durable=False))}))
    routes = (
        "^(POST|PATCH|PUT) .*/(changes|comments|risks|imports|answers|panels|what-if|cut-sets)/({\\w+}/)?$"
    )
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


@pytest.mark.django_db
@pytest.mark.parametrize("field", ["any_of", "none_of"])
@pytest.mark.parametrize("event", ["a\0b", "a\ud800"], ids=["nul", "broken"])
def test_a_filter_of_cut_sets_that_could_not_be_stored_is_refused(project, field, event):
    assert field in project.post("what-if/cut-sets/", {"risk": "reset", field: [event]}, status=400)["detail"]


@pytest.mark.django_db
def test_a_damaged_edit_is_made_or_refused_and_nothing_else(owner):
    """Edits are merged with their records before any field is validated."""
    base, made = reading.current(Project.objects.get(pk=owner.create(everything.MODEL).id)), 0
    entries = [(name, key, entry) for name, table in base.tables.items() for key, entry in table.items()]
    for random in map(Random, range(1500)):
        name, key, entry = random.choice(entries)
        fields = random.choice([paths.flat(entry), entry.record.model_dump(mode="json")])
        fields = {field: value for field, value in fields.items() if random.random() < 0.6}
        edit = update(name, key, mutation.of_data(fields, random), expect=mutation.of_data(fields, random))
        with suppress(ModelError, RefusedError):
            edits.apply(draft := Draft(base), [parsed(edits.Edit, edit)])
            draft.finished()
            made += 1
    assert made > 100


@pytest.mark.django_db
@pytest.mark.parametrize("field", ["sources", "repair", "inputs"])
def test_a_field_that_is_nested_very_deep_is_refused(project, field):
    assert (
        field in project.patch("risks/bug/", {field: json.loads("[" * 600 + "]" * 600)}, status=400)["detail"]
    )


@pytest.mark.django_db
@pytest.mark.parametrize("path", ["members", "comments", "baselines", "/account/tokens"])
def test_an_id_that_no_row_can_have_is_not_found(project, path):
    project.delete(f"{path}/{2**63}/", status=404)
