import random

import pytest

from riskcore import Evaluator
from riskcore.formats.fmeca import naming
from riskcore.formats.fmeca.conversion import UNNAMED_CONTROL, Conversion
from tests.riskcore.formats.fmeca.sheets import Imported, sheet
from tests.riskcore.formats.tables import files

BOARD = """
    ID | Item  | Failure mode | Cause                     | Effect    | S | O | D | Controls       | Action
    1 | CPU | Reset | Power surge; Watchdog timer trips | Data lost | 5 | 3 | 1 | Checkpoints | Filter
    2  | CPU   | Hang         | Endless loop              | No output | 8 | 2 | 4 | Watchdog timer |
    3  | CPU   | Hang         | Power surge               | No output | 8 | 4 | 5 | Watchdog timer |
"""


def test_the_papers_cpu_reset_has_two_causes_at_0_163_and_a_loss_of_0_015():
    found = sheet("""
        Failure mode | Causes                   | Effect        | Severity | Occurrence | Detection | Controls
        CPU reset | Power surge; Radiation | Loss of state | 5 | 3 | 1 | Reload state
    """)
    root, *causes = found.model.risks
    assert (root.name, root.gate) == ("CPU reset", "or")
    assert [cause.likelihood for cause in causes] == pytest.approx([0.163, 0.163], abs=5e-4)
    assert [objective.name for objective in found.model.objectives] == ["Avoid Loss of state"]
    assert Evaluator(found.model).evaluate()["loss"] == pytest.approx(0.015)


@pytest.mark.parametrize("seed", range(40))
def test_each_rows_loss_is_its_product_over_the_largest_before_and_after_its_action(seed):
    draw = random.Random(seed)
    top = draw.choice([3, 4, 5, 10, 100])

    def some(noun):
        return "; ".join(
            f"{noun} {name}" for name in draw.sample(["one", "two", "three"], draw.randint(0, 3))
        )

    ratings = [[draw.randint(1, top) for _ in range(6)] for _ in range(8)]
    head = ["Failure mode", "Cause", "Effect", "Controls", "Action"]
    head += [f"{new}{name} (1-{top})" for new in ("", "New ") for name in ("Sev", "Occ", "Det")]
    texts = [
        [f"Mode {draw.choice('xyz')}", *map(some, ("Cause", "Effect", "Check", "Step"))] for _ in ratings
    ]
    controls = [
        "check one",
        "check two",
        "check three",
        "check one; check two",
        naming.key_of(UNNAMED_CONTROL),
    ]
    found = Imported(
        files.text([head, *(said + rated for said, rated in zip(texts, ratings, strict=True))]),
        "drawn.csv",
        split_causes=draw.random() < 0.5,
        split_controls=draw.random() < 0.5,
        control_kinds={name: draw.choice(["prevention", "detection", "alleviation"]) for name in controls},
    )
    assert found.losses() == pytest.approx([s * o * d / top**3 for s, o, d, *_ in ratings])
    assert found.losses("all") == pytest.approx([s * o * d / top**3 for *_, s, o, d in ratings])


def test_equal_effects_and_controls_become_one_record_each_and_change_no_loss():
    found = sheet(BOARD)
    assert [objective.name for objective in found.model.objectives] == ["Avoid Data lost", "Avoid No output"]
    assert {m.name: m.selected for m in found.model.mitigations} == {
        "Checkpoints": True,
        "Filter": False,
        "Watchdog timer": True,
    }
    assert found.rpns() == found.rpns("all") == [15, 64, 160]


def test_a_cell_splits_at_semicolons_bullets_and_new_sentences_but_not_where_it_wraps():
    cell = "1. Worn seal (old; dry)\n2. Loose\nbolt; Dirt\n- Heat"
    assert naming.parts(cell, split=True) == ["Worn seal (old; dry)", "Loose bolt", "Dirt", "Heat"]
    assert len(naming.parts(cell, split=False)) == 1
    assert naming.parts("None", split=True) == []


def test_what_would_change_the_numbers_is_offered_and_not_done():
    found = sheet(BOARD)
    assert [(o["name"], o["rows"]) for o in found.offers["shared_causes"]] == [("Power surge", [2, 4])]
    assert [(o["name"], o["rows"]) for o in found.offers["joined_modes"]] == [("Hang", [3, 4])]
    assert [(o["name"], o["control"]) for o in found.offers["inductions"]] == [
        ("Watchdog timer trips", "Watchdog timer")
    ]
    assert [risk.name for risk in found.model.risks].count("Power surge") == 2


def test_a_shared_cause_is_one_event_at_its_highest_likelihood():
    found = sheet(BOARD, shared_causes=["power surge"])
    (surge,) = (risk for risk in found.model.risks if risk.name == "Power surge")
    assert surge.likelihood == 0.4
    assert found.losses([])[0] == pytest.approx(0.5 * (1 - 0.6 * 0.7**0.5))


def test_joined_rows_are_one_tree_whose_rows_keep_their_own_detection():
    found = sheet(BOARD, joined_modes=["cpu/hang"])
    assert found.losses()[1] == pytest.approx(0.8 * (1 - (1 - 0.2 * 0.4) * (1 - 0.4 * 0.5)))
    assert len(found.model.impacts) == 2


@pytest.mark.parametrize("kind", ["prevention", "detection", "alleviation"])
def test_a_control_takes_the_kind_that_the_user_gives(kind):
    found = sheet(BOARD, control_kinds={"checkpoints": kind})
    assert {effect.kind for effect in found.model.effects if effect.mitigation == "checkpoints"} == {kind}
    assert found.rpns() == [15, 64, 160]


def test_the_watchdog_brings_about_its_cause_only_while_it_is_selected():
    found = sheet(BOARD, inductions=["watchdog timer trips"])
    assert found.rpns() == [15, 64, 160]
    assert found.losses(["checkpoints"])[0] == pytest.approx(0.5 * 0.1 * (1 - 0.7**0.5))


def test_a_table_turns_ranks_into_probabilities():
    found = sheet(BOARD, scales={"occurrence": {"table": {"2": 1e-5, "3": 1e-4, "4": 1e-3}}})
    assert found.losses() == pytest.approx([0.5 * 1e-4 * 0.1, 0.8 * 1e-5 * 0.4, 0.8 * 1e-3 * 0.5])
    assert "Your table gives the shares" in found.remarks
    assert "no entry" not in found.remarks


def test_a_table_that_misses_a_rating_says_so():
    found = sheet(BOARD, scales={"occurrence": {"table": {"2": 1e-5, "3": 1e-4}}})
    assert 'Occurrence: your table has no entry for "4"' in found.remarks


def test_ids_survive_a_revision_that_moves_rewords_and_renumbers():
    first = sheet(BOARD)
    known = naming.identities(first.failures)
    revised = sheet("""
        ID | Item | Failure mode | Cause                     | Effect    | S | O | D
        1  | CPU  | Overheat     | Fan stops                 | Damage    | 7 | 2 | 2
        2  | CPU  | Hang         | Power surge               | No output | 9 | 4 | 5
        3  | CPU  | Freeze       | Endless loop              | No output | 8 | 2 | 4
        4  | CPU  | Reset        | Voltage spike; Watchdog timer trips | Data lost | 5 | 3 | 1
    """)
    rows = naming.identities(revised.failures, known)
    assert [row.id for row in rows[1:]] == [row.id for row in reversed(known)]
    assert rows[0].id not in {row.id for row in known}
    model = Conversion(revised.table, rows, revised.options, first.model).model("Revised")
    assert model.risk_by_id[known[0].id].inputs == first.model.risk_by_id[known[0].id].inputs


def test_rows_that_are_alike_in_everything_stay_apart():
    found = sheet("Failure mode|S|O\nLeak|2|3\nLeak|2|3\nLeak|2|3")
    assert found.rpns() == [6, 6, 6]
    assert len(found.model.risks) == 3


def test_a_list_that_is_numbered_on_one_line_splits_but_other_numbers_do_not():
    assert naming.parts("1. Grit 2. Over 40. C 3) Age", split=True) == ["Grit", "Over 40. C", "Age"]
    assert naming.parts("(1) Grit; (2) Age", split=True) == ["Grit", "Age"]
    assert naming.parts("Stuck in gear 2. Then stalls", split=True) == ["Stuck in gear 2. Then stalls"]
