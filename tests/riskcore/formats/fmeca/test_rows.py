"""Which rows are failures, which go on with the row above, and which are left out and why."""

import pytest

from tests.riskcore.formats.fmeca.sheets import Imported, rows, sheet
from tests.riskcore.formats.tables import files

CONTINUED = """
    Item | Failure mode | Effect | S | Cause | O | D | RPN
    Pump | Leak         | Spill  | 5 | Seal  | 4 | 3 | 60
         |              |        |   | Crack | 2 | 3 | 30
         | Jam          | Stop   | 7 | Dirt  | 1 | 2 | 14
"""


@pytest.mark.parametrize("merges", [(), ("A2:A4", "B2:B3", "C2:C3", "D2:D3")])
def test_merged_or_blank_cells_go_on_with_the_row_above(merges):
    found = sheet(CONTINUED, merges)
    assert (found.names, found.rpns()) == (["Leak", "Leak", "Jam"], [60, 30, 14])
    assert [failure.folder for failure in found.failures] == [["Pump"]] * 3


@pytest.mark.parametrize(("write", "name"), [(files.by_openpyxl, "a.xlsx"), (files.ods, "a.ods")])
def test_ratings_that_are_merged_over_two_modes_count_for_both(write, name):
    table = rows("Failure mode|Effect|S|O\nLeak|Spill|5|4\nCrack|||2\nBurst|||")
    found = Imported(write({"FMEA": table}, ["B2:B4", "C2:C4", "D3:D4"]), name)
    assert (found.rpns(), found.texts("effect")) == ([20, 10, 10], ["Spill"] * 3)


def test_ditto_marks_repeat_the_cell_above():
    found = sheet('Failure mode|Effect|S|O\nLeak|Spill|5|4\nCrack|ditto|"|2')
    assert (found.rpns(), found.texts("effect")) == ([20, 10], ["Spill", "Spill"])


def test_a_blank_rating_is_the_one_above_only_if_the_rpn_says_so():
    found = sheet("Failure mode|Cause|S|O|D|RPN\nLeak|Seal|5|4|3|60\nCrack|Age||2|3|30\nJam|Dirt||2|3|")
    assert found.rpns() == [60, 30, 0]
    assert "row 4: has no severity" in found.remarks


def test_an_unrated_row_adds_its_cause_to_the_failure_above():
    found = sheet("Failure mode|Cause|S|O\nLeak|Seal|5|4\n|Crack||")
    assert (found.texts("cause"), found.rpns()) == (["Seal; Crack"], [20])


def test_a_mode_on_a_row_of_its_own_takes_the_ratings_of_the_causes_under_it():
    found = sheet("Failure mode|Effect|S|Cause|O|D\nLeak|Spill|5\n|||Seal|4|3\n|||Crack|2|3")
    assert (found.texts("cause"), found.rpns()) == (["Seal", "Crack"], [60, 30])


def test_a_lone_name_is_the_mode_of_the_rated_rows_under_it():
    found = sheet("Failure mode|Cause|S|O\nLeak|Seal|5|4\nJam\n|Dirt|3|2\n\n|Rust||1")
    assert (found.names, found.rpns()) == (["Leak", "Jam", "Jam"], [20, 6, 3])
    assert found.table.reading.skipped == {}


def test_signatures_under_the_table_are_no_failures():
    found = sheet("Failure mode|Cause|S|O\nLeak|Seal|5|4\n\nPrepared by:|Ada|Date:|2020-01-01")
    assert found.rpns() == [20]
    assert "row 4: was skipped. It is a line of a form" in found.remarks


def test_another_items_row_does_not_take_the_mode_above():
    found = sheet("Item|Failure mode|Cause|S|O\nPump|Leak|Seal|5|4\nBelt||Wear|3|2")
    assert found.names == ["Leak", "Wear"]


def test_the_vda_form_has_its_second_ratings_in_a_further_row():
    found = sheet("""
        Fehlerfolge|B|Möglicher Fehler|Fehlerursache|Vermeidungsmaßnahmen|A|Entdeckungsmaßnahmen|E|RPZ
        Systemelement: Pumpe
        Funktion: Öl fördern
        Motorschaden | 9 | Kein Druck | Bruch | Anfangsstand: 01.02.2020
                     |   |            |       | Berechnung | 3 | Dauerlauf   | 4 | 108
                     |   |            |       | Änderungsstand: 01.05.2020
                     |   |            |       | Härten     | 2 | Rissprüfung | 2 | 36
        Geräusch     | 4 | Kavitation | Sieb  | Auslegung  | 5 | Prüfstand   | 3 | 60
    """)
    assert (found.rpns(), found.rpns("all")) == ([108, 60], [36, 60])
    assert found.failures[0].folder == ["Pumpe"]
    assert (found.texts("action"), found.texts("detection_action")) == (["Härten", ""], ["Rissprüfung", ""])


def test_a_heading_across_the_table_names_the_folder_of_the_rows_under_it():
    found = sheet("Effect|Failure mode|S|O\nPower\nDark|Short|5|4\nCooling\nHeat|Jam|3|2", ["A2:D2", "A4:D4"])
    assert [failure.folder for failure in found.failures] == [["Power"], ["Cooling"]]
    assert found.texts("effect") == ["Dark", "Heat"]


def test_spacers_and_formulas_that_wait_for_a_row_are_no_rows():
    table = rows("No|Failure mode|S|O|RPN\n1|Leak|5|4|20\n\n2|Jam|3|2|6")
    table += [[3, "", "", "", ("=C5*D5", 0)], [4, ('=""', ""), "", "", ("=C6/D6", "#DIV/0!")]]
    table[1][4] = ("=C2*D2", 20)
    found = Imported(files.by_xlsxwriter({"FMEA": table}), "a.xlsx")
    assert (found.rpns(), found.table.reading.skipped) == ([20, 6], {})


def test_each_row_that_is_left_out_is_listed_with_its_reason():
    found = sheet("""
        Failure mode | Cause | S | O | RPN
        Leak         | Seal  | 5 | 4 | 20
        Failure mode | Cause | S | O | RPN
        Jam          | Dirt  | 3 | 2 | 6
        Stub
        Total        |       |   |   | 26

        Legend
        RPN          | S times O
    """)
    assert found.rpns() == [20, 6]
    assert found.table.reading.skipped == {
        2: "It repeats the header.",
        4: "It has only a name, and no ratings.",
        5: "It is a total.",
        7: "It is part of a legend.",
        8: "It is part of a legend.",
    }


def test_a_second_table_with_other_columns_is_not_read_as_the_first():
    found = sheet("""
        Failure mode | Cause  | Severity   | Occurrence
        Leak         | Seal   | 5          | 4
        Jam          | Dirt   | 3          | 2

        Failure mode | Effect | Occurrence | Severity
        Crack        | Spill  | 1          | 9
    """)
    assert found.names == ["Leak", "Jam"]
    assert "Row 5 heads another table" in found.remarks


@pytest.mark.parametrize("blank", ["", "N/A", "TBD", "?", "[TODO: ask]"])
def test_a_row_that_is_not_yet_rated_comes_in_with_no_loss(blank):
    found = sheet(f"Failure mode|Cause|S|O\nLeak|Seal|5|4\nJam|Dirt|3|{blank}")
    assert found.rpns() == [20, 0]
    assert "row 3: has no occurrence. It is in the model as not yet estimated" in found.remarks


def test_zeros_that_wait_for_second_ratings_are_no_perfect_action():
    found = sheet("Failure mode|S|O|Action|New S|New O\nLeak|5|4|Refit|5|1\nJam|3|2|Clean|0|0")
    assert found.rpns("all") == [5, 6]


def test_a_stray_separator_loses_a_row_only_if_it_moves_the_ratings():
    lines = ["Failure mode,Cause,S,O,Action", "Leak,Seal,5,4,Refit", "Jam,Dirt,3,2,Clean, then oil"]
    found = Imported("\n".join([*lines, "Crack,Age, heat,1,2,Swap"]).encode(), "a.csv")
    assert found.rpns() == [20, 6]
    assert "Row 3: has more fields than the header" in found.remarks
    assert "Row 4: was skipped. It has 6 fields, not 5" in found.remarks
    assert "then oil" in found.failures[1].notes[0]


def test_a_sheet_with_no_ratings_brings_its_structure_as_not_yet_estimated():
    found = sheet(
        "Component|Failure mode|Cause|Effect|Detection\nPump|Leak|Seal|Spill|Seen on the daily round"
    )
    assert [(risk.name, risk.likelihood) for risk in found.model.risks] == [("Leak", None), ("Seal", None)]
    assert all("Not yet estimated" in link.notes for link in (*found.model.impacts, *found.model.effects))
    assert "has no ratings" in found.remarks


def test_further_effects_that_join_one_objective_are_listed():
    found = sheet("Failure mode|Effect|S|O|RPN\nLeak|Spill|5|4|20\n|Smell|2||\n|Stain|1||")
    assert (found.texts("effect"), found.rpns()) == (["Spill; Smell; Stain"], [20])
    assert "rows 3, 4: a further effect" in found.remarks


def test_rows_of_one_failure_and_cause_are_named_by_their_effects():
    found = sheet("Failure mode|Effect|S|Cause|O\nLeak|Stain|2|Seal|4\n|Shock|9||")
    assert [r.name for r in found.model.risks if r.gate] == ["Leak: Seal (Stain)", "Leak: Seal (Shock)"]


@pytest.mark.parametrize("names", [["A", "B", "C"], ["R1", "R2", "R3"]])
def test_labels_name_the_risks_where_nothing_else_does(names):
    found = sheet("Risk|Likelihood|Impact\n{}|2|4\n{}|3|3\n{}|1|7".format(*names))
    assert (found.names, found.rpns()) == (names, [8, 9, 7])


def test_a_name_alone_is_a_risk_that_is_not_yet_estimated():
    found = sheet("Risk|Likelihood|Impact\nHail|2|4\nFrost\nDrought|3|3\nBlight")
    assert (found.names, found.rpns()) == (["Hail", "Frost", "Drought", "Blight"], [8, 0, 9, 0])
    assert "row 3: has no severity or occurrence" in found.remarks


@pytest.mark.parametrize(
    "table",
    [
        "Weather\nHail|2|4\nMarket\nGlut|3|3",
        "Hail|2|4\nMARKET\nGlut|3|3",
        "Hail|2|4\nMarket risks\nGlut|3|3",
        "Hail|2|4\n\nMarket\nGlut|3|3",
        "Hail|2|4\nGlut|3|3\nNew risk",
        "Hail|2|4\nGlut|3|3\nApproved by Ada",
    ],
)
def test_a_heading_a_stub_or_a_signature_is_no_risk(table):
    found = sheet(f"Risk|Likelihood|Impact\n{table}")
    assert found.names == ["Hail", "Glut"]
    assert "It has only a name" in found.remarks
