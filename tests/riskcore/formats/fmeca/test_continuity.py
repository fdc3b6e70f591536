"""Objectives and mitigations keep their ids through a revised worksheet."""

from riskcore.formats.fmeca import naming
from riskcore.formats.fmeca.conversion import Conversion
from tests.riskcore.formats.fmeca.sheets import sheet


def versions(*tables):
    """For each version, the ids by name."""
    known, model = [], None
    for table in tables:
        found = sheet(f"Failure mode|Effect|S|O|Controls|D|Action\n{table}")
        known = naming.identities(found.failures, known)
        model = Conversion(found.table, known, found.options, model).model("Test")
        yield {record.name: record.id for record in (*model.objectives, *model.mitigations)}


def test_a_reworded_effect_control_or_action_keeps_its_id_in_every_later_version():
    reworded = "Leak|Wet floor|5|4|Patrol|3|New gasket\nCrack|Wet floor|5|2|Patrol|3|"
    first, second, third = versions(
        "Leak|Spill|5|4|Rounds|3|Reseal\nCrack|Spill|5|2|Rounds|3|",
        reworded,
        f"Jam|Spill|2|2|Rounds|3|Reseal\n{reworded}",
    )
    for old, new in (("Avoid Spill", "Avoid Wet floor"), ("Rounds", "Patrol"), ("Reseal", "New gasket")):
        assert first[old] == second[new] == third[new] != third[old]


def test_a_new_name_on_other_rows_or_beside_the_old_one_is_a_new_record():
    first, second = versions(
        "Leak|Spill|5|4|Rounds|3|Reseal\nCrack|Spill|5|2|Rounds|3|",
        "Leak|Spill|5|4|Rounds|3|\nCrack|Fire|5|2|Rounds|3|Weld",
    )
    assert second["Avoid Spill"] == first["Avoid Spill"]
    assert not {second["Avoid Fire"], second["Weld"]} & set(first.values())


def test_an_action_that_has_become_a_control_keeps_its_id():
    first, second = versions("Leak|Spill|5|4|Rounds|3|Sensor", "Leak|Spill|5|4|Sensor|2|")
    assert second["Sensor"] == first["Sensor"]
