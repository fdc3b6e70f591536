"""A file that comes back, changed, to a project that has changed too."""

import io
import json

import openpyxl
import pytest

from tests.ddp_web.clients import MODEL, create, update, uses_database
from tests.ddp_web.exchange.files import (
    HEADER,
    ROWS,
    SHEET,
    apply,
    begin,
    choose,
    differences,
    ids,
    imported,
    loss,
)

pytestmark = uses_database


@pytest.fixture
def pumps(owner):
    return imported(owner, SHEET)


def test_the_same_rows_in_another_order_change_nothing(pumps):
    assert (
        begin(pumps, HEADER + "".join(reversed(ROWS)), "v2.csv")["preview"]["comparison"]["differences"] == []
    )


def test_a_revised_sheet_shows_its_differences_first_and_keeps_the_work_done_since(pumps):
    risks = ids(pumps, "risks")
    pumps.edit(
        update("risks", risks["Worn seal"], {"owner": "Lab"}),
        update("mitigations", "inspection", {"costs/cost": 9}),
        create("objectives", name="Quiet"),
    )
    job = begin(pumps, HEADER + ROWS[0].replace(",3,", ",1,") + ROWS[2] + "Tank,Bursts,Flood,9,,1,,10\n")
    assert differences(job) == {
        ("changed", "Worn seal", "likelihood"),
        *(("removed", name, "") for name in ("Stall", "Debris", "Stall on Avoid No flow")),
        *(("added", name, "") for name in ("Bursts", "Bursts on Avoid Flood")),
    }
    assert pumps.get("")["revision"] == 2
    assert loss(apply(pumps, job)) == pytest.approx(0.04 + 0.12 + 0.09)
    assert pumps.get(f"risks/{risks['Worn seal']}/")["owner"] == "Lab"
    assert (pumps.get("mitigations/inspection/")["costs"], "Quiet" in ids(pumps, "objectives")) == (
        {"cost": 9},
        True,
    )


@pytest.mark.parametrize(
    ("winner", "outcome", "likelihood"), [("project", "kept", 0.05), ("file", "overwritten", 0.1)]
)
def test_where_both_changed_one_number_the_user_chooses(pumps, winner, outcome, likelihood):
    path = f"risks/{ids(pumps, 'risks')['Worn seal']}/"
    pumps.patch(path, {"likelihood": 0.05})
    job = choose(pumps, begin(pumps, SHEET.replace("seal,3", "seal,1")), on_clash=winner)
    assert differences(job) == {(outcome, "Worn seal", "likelihood")}
    assert apply(pumps, job).get(path)["likelihood"] == likelihood


def test_an_edit_after_the_preview_is_not_overwritten_unseen(pumps):
    job = choose(pumps, begin(pumps, SHEET.replace("seal,3", "seal,1")), on_clash="file")
    pumps.patch(f"risks/{ids(pumps, 'risks')['Worn seal']}/", {"likelihood": 0.05})
    assert pumps.post(f"/imports/{job['id']}/apply/")["failure"]["conflicts"][0]["theirs"] == 0.05


def test_a_dropped_row_that_was_worked_on_stays_whole(pumps):
    pumps.post("mitigations/", {"id": "filter", "selected": True}, status=201)
    pumps.put(f"effects/filter/{ids(pumps, 'risks')['Debris']}/prevention/", {"value": 0.5})
    job = begin(pumps, HEADER + ROWS[0] + ROWS[2])
    assert differences(job) == {("kept", name, "") for name in ("Stall", "Debris", "Stall on Avoid No flow")}
    assert loss(apply(pumps, job)) == pytest.approx(0.29)


def test_what_the_project_deleted_stays_deleted(pumps):
    pumps.delete("mitigations/inspection/")
    job = begin(pumps, SHEET + "Tank,Bursts,Flood,9,,1,Inspection,5\n")
    assert ("kept", "Inspection on Bursts (detection)", "") in differences(job)
    assert apply(pumps, job).get("mitigations/") == []


def test_a_reworded_row_and_a_second_cause_keep_their_ids(pumps):
    before = ids(pumps, "risks")
    after = ids(imported(pumps, SHEET.replace("Stall", "Stalls").replace("Rust", "Ice; Rust")), "risks")
    assert (after["Stalls"], after["Rust"], len(after)) == (before["Stall"], before["Rust"], 7)


def test_a_revision_is_read_with_the_choices_made_for_the_first(owner):
    project = apply(
        owner,
        choose(
            owner,
            begin(owner, SHEET),
            options={"columns": {"H": "notes"}, "scales": {"severity": {"top": 20}}},
        ),
    )
    assert differences(begin(project, SHEET)) == set()
    moved = begin(project, "".join(f"{n or 'No.'},{line}" for n, line in enumerate([HEADER, *ROWS])))[
        "preview"
    ]
    assert (moved["options"]["columns"], moved["sheet"]["scales"][0]["top"]) == ({"I": "notes"}, 20)
    renamed = begin(project, SHEET.replace("Detection", "Detection (rank)"))["preview"]
    assert renamed["options"]["columns"] == {"H": "notes"}
    assert (
        "is not found now"
        in begin(project, SHEET.replace("Detection", "D"))["preview"]["remarks"][1]["cause"]
    )


def test_another_worksheet_adds_its_rows_and_removes_none(pumps):
    assert loss(imported(pumps, HEADER + "Tank,Bursts,Flood,9,,1,,10\n", "tank.csv")) == pytest.approx(0.43)
    assert differences(begin(pumps, SHEET)) == set()
    assert loss(apply(pumps, choose(pumps, begin(pumps, SHEET), as_new_rows=True))) == pytest.approx(0.77)


def test_a_copy_of_the_project_still_knows_the_sheets_rows(pumps):
    copy = type(pumps)(pumps.user, pumps.token, pumps.post("duplicate/", status=201)["id"])
    assert differences(begin(copy, SHEET.replace("seal,3", "seal,1"))) == {
        ("kept", "Worn seal", "likelihood")
    }


def test_a_workbook_edited_in_excel_merges_with_what_the_team_did_meanwhile(project):
    book, out = openpyxl.load_workbook(io.BytesIO(project.send("GET", "workbook/").content)), io.BytesIO()
    project.edit(update("risks", "surge", {"likelihood": 0.1}), create("risks", id="leak"))
    book["Risks"]["B4"], book["Impacts"]["B3"] = 0.3, 0.2
    book["Phases"].move_range("A2:B2", rows=2)
    book.save(out)
    job = begin(project, out.getvalue(), "probe.xlsx")
    assert differences(job) == {
        ("changed", "bug", "likelihood"),
        ("added", "surge on Land intact", ""),
        ("changed", "", "order"),
    }
    model = apply(project, job).stored()
    assert [risk.get("likelihood") for risk in model["risks"]] == [None, 0.1, 0.3, None]
    assert [phase["id"] for phase in model["phases"]] == ["test", "design"]
    project.patch("risks/bug/", {"likelihood": 0.9})
    assert differences(begin(project, out.getvalue(), "probe.xlsx")) == set()


def test_a_model_file_fills_an_empty_project_exactly(owner, project):
    empty = owner.create({"format": "ddp/1", "name": "Probe"})
    assert imported(empty, json.dumps(MODEL), "m.ddp.json").stored() == project.stored()


def test_a_reworded_effect_and_control_keep_the_weight_and_cost_that_the_team_gave_them(pumps):
    pumps.edit(
        update("objectives", "avoid-flood", {"weight": 20}),
        update("mitigations", "inspection", {"costs/cost": 9}),
    )
    before = pumps.post("what-if/")
    after = imported(pumps, SHEET.replace("Flood", "Wet floor").replace("Inspection", "Walk-down")).post(
        "what-if/"
    )
    assert [after[total] for total in ("loss", "cost", "total_weight")] == [
        before[total] for total in ("loss", "cost", "total_weight")
    ]
    assert list(ids(pumps, "mitigations")) == ["Walk-down"]
