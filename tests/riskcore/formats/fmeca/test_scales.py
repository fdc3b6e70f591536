"""The forms that ratings take, and where their top and direction come from."""

import pytest

from tests.riskcore.formats.fmeca.sheets import book, refusal, sheet


def rated(header, *lines, **options):
    table = [f"Failure mode|{header}", *(f"Mode {'x' * n}|{line}" for n, line in enumerate(lines, 1))]
    return sheet("\n".join(table), **options)


def test_ten_is_assumed_and_said_when_the_file_does_not_say():
    found = rated("S|O", "2|3")
    assert found.losses() == pytest.approx([0.06])
    assert "Severity: the scale ends at 10, which is assumed" in found.remarks
    assert rated("S|O", "2|3", scales={"severity": {"top": 4}}).losses() == pytest.approx([0.15])


@pytest.mark.parametrize(
    "header",
    [
        "Severity (1-5)|Occurrence (1 to 5)",
        "S (1–5)|O (1..5)",
        "I_1to5|L_1to5",
        "Severity (S1-S5)|Probability (P1-P5)",
        "Impact (1 = low, 5 = high)|Likelihood (1 = under 5%, 5 = 80-100%)",
        "Severity (out of 5)|Occurrence /5",
    ],
)
def test_the_heading_gives_the_top(header):
    assert rated(header, "2|3").losses() == pytest.approx([6 / 25])


def test_a_range_over_both_ratings_gives_both_tops():
    assert sheet("Risk|Rating (1-5)|\n|Impact|Likelihood\nDelay|2|3").tops == [5, 5]


@pytest.mark.parametrize(
    "table",
    [
        """
        Severity |       | | Probability
        1        | Small | | 1 | Rare
        2        | Fair  | | 2 | Now and then
        3        | Large | | 3 | Often
        4        | Fatal

        Failure mode | Cause | Severity | Probability
        Leak         | Seal  | 2        | 3
        Jam          | Dirt  | 1        | 1
        """,
        """
        Failure mode | Cause | Severity | Probability | | Severity |       | | Probability
        Leak         | Seal  | 2        | 3           | | 1        | Small | | 1 | Rare
        Jam          | Dirt  | 1        | 1           | | 2        | Fair  | | 2 | Now and then
                     |       |          |             | | 3        | Large | | 3 | Often
                     |       |          |             | | 4        | Fatal
        """,
        """
        Failure mode | Cause | Severity | Probability
        Leak         | Seal  | 2        | 3
        Jam          | Dirt  | 1        | 1

        Severity: 1 = small, 4 = fatal
        Probability: 1 = rare, 3 = often
        """,
        """
        Failure mode | Cause | Severity | Probability
        Leak         | Seal  | 2        | 3
        Jam          | Dirt  | 1        | 1

        Severity |       | Probability
        1        | Small | 1 | Rare
        2        | Fair  | 2 | Now and then
        3        | Large | 3 | Often
        4        | Fatal
        """,
    ],
    ids=["above", "beside", "in sentences", "below"],
)
def test_a_legend_gives_the_tops_and_is_no_failure(table):
    found = sheet(table)
    assert (found.tops, found.rpns()) == ([4, 3], [6, 1])


@pytest.mark.parametrize(
    ("other", "tops"),
    [
        ("Rev|Change|Impact\n1|First|None\n2|Second|Low\n3|Third|Low", [10, 10]),
        ("Impact|Count\n1|0\n2|1\n3|1", [10, 10]),
        ("Impact|Meaning\n1|None\n|at all\n2|Small\n|dents\n3|Large\n|holes\n4|Huge", [4, 10]),
        ("Impact|Meaning\n1|None\n2|Tiny\n3|Small\n4, 5, 6|Some\n7 & 8|Major", [8, 10]),
        ("Likelihood|3|3|6|9|12\n|2|2|4|6|8\n|1|1|2|3|4\n||1|2|3|4\n||Impact", [4, 3]),
        ("Status|Likelihood|Impact\nOpen|1|1\nClosed|2|2\n|3|3\n|4|4\n|5|5", [5, 5]),
    ],
    ids=["revisions", "counts", "tall entries", "bands", "matrix", "pick lists"],
)
def test_of_the_numbers_on_another_sheet_only_a_scale_gives_a_top(other, tops):
    found = book({"Sheet1": other, "Sheet2": "Risk|Impact|Likelihood\nDelay|3|2"})
    assert (found.tops, found.rpns()) == (tops, [6])


def test_a_legend_on_another_sheet_ranks_the_teams_own_words():
    legend = "Severity|Meaning\n1|Scratch\n2|Bruise\n3|Fracture\n4|Death"
    found = book({"Key": legend, "FMEA": "Hazard|Severity|Probability\nFall|Fracture|2\nCut|Scratch|5"})
    assert (found.tops, found.rpns()) == ([4, 10], [6, 5])


@pytest.mark.parametrize(
    "cell",
    ["4", "4.0", "4,0", "Low (4)", "4 - Low", "4 (low)", "Low = 4", "S4", "4/10", "4: once in 10 years", "D"],
)
def test_a_rating_is_read_however_it_is_written(cell):
    assert rated("S|O", f"{cell}|3").rpns() == [12]


@pytest.mark.parametrize(
    ("column", "ranks", "top"),
    [
        ("Low|Medium|High", [1, 2, 3], 3),
        ("L|M|H", [1, 2, 3], 3),
        ("B|M|A", [1, 2, 3], 3),
        ("gering|mittel|hoch", [1, 2, 3], 3),
        ("Low|Medium-High|High", [1, 2.5, 3], 3),
        ("Low|Medium|High|Critical", [1, 2, 3, 4], 4),
        ("Very low|Medium|Very high", [1, 3, 5], 5),
        ("Muy baja|Baja|Alta", [1, 2, 4], 5),
        ("Mineur|Majeur", [2, 4], 5),
        ("Improbable|Remote|Occasional|Probable|Frequent", [1, 2, 3, 4, 5], 5),
        ("Negligible|Minor|Serious|Critical|Catastrophic", [1, 2, 3, 4, 5], 5),
        ("Insignificant|Minor|Moderate|Major|Critical", [1, 2, 3, 4, 5], 5),
    ],
)
def test_words_are_ranked_in_their_order_and_the_ranks_are_said(column, ranks, top):
    found = rated("Severity|Occurrence", *(f"{word}|1" for word in column.split("|")))
    assert (found.rpns(), found.tops[0]) == (ranks, top)
    assert f"{column.split('|')[-1].lower()} = {ranks[-1]}" in found.remarks


def test_a_word_may_be_followed_by_its_explanation():
    found = rated("Impact|Likelihood", "Medium impact|High (70%)", "High - line stops|Low (5-10%)")
    assert found.rpns() == [6, 3]


def test_a_row_of_anchors_under_the_header_gives_the_tops():
    found = sheet("Failure mode|Severity|Occurrence\nText|1 = low, 5 = high|1 = rare, 4 = often\nLeak|2|3")
    assert (found.tops, found.rpns()) == ([5, 4], [6])


def test_three_words_are_the_middle_of_five_if_the_rpn_or_the_other_column_says_so():
    assert rated("Impact|Likelihood|Score", "High|Low|8", "Medium|High|12").rpns() == [8, 12]
    assert rated("Impact|Likelihood", "High|Very low", "Low|High").rpns() == [4, 8]


@pytest.mark.parametrize(
    ("title", "easy", "hard"),
    [
        ("Detection", "High", "Low"),
        ("Detectability", "Easy", "Difficult"),
        ("Non-détection", "Faible", "Forte"),
    ],
)
def test_detection_in_words_is_worst_where_least_is_detected(title, easy, hard):
    assert rated(f"S|O|{title}", f"1|1|{easy}", f"1|1|{hard}").rpns() == [1, 3]


@pytest.mark.parametrize(
    ("title", "most", "none"), [("Detection %", 90, 0), ("Detection", "90%", "0%"), ("Detection", "0.9", 0)]
)
def test_detection_as_a_percentage_is_better_when_higher(title, most, none):
    assert rated(f"S|O|{title}", f"5|4|{most}", f"5|4|{none}").losses() == pytest.approx([0.02, 0.2])


def test_the_military_classes_and_levels_have_their_worst_first():
    found = rated("Severity|Probability", "I|A", "IV|E", "II - Critical|D")
    assert found.rpns() == [20, 1, 6]
    assert "and A is the worst" in found.remarks


@pytest.mark.parametrize(
    ("title", "worst", "least"),
    [
        ("Severity (1 = catastrophic, 4 = negligible)", 1, 4),
        ("Severity (1-4)", "1 - Catastrophic", "4 - Negligible"),
    ],
)
def test_a_scale_whose_words_fall_is_turned_round(title, worst, least):
    assert rated(f"{title}|O", f"{worst}|1", f"{least}|1").rpns() == [4, 1]


def test_the_sheets_rpn_settles_the_direction_and_that_is_said():
    found = rated("S|O|Detection|RPN", "2|2|High|12", "2|2|Low|4")
    assert found.rpns() == [12, 4]
    assert "The RPN was followed" in found.remarks


def test_a_sheet_whose_lowest_product_is_its_worst_keeps_its_direction():
    found = rated(
        "Severity (1 = catastrophic, 4 = minor)|Probability (1 = frequent, 4 = rare)|Risk", "1|2|2", "4|4|16"
    )
    assert (found.rpns(), found.table.notes) == ([12, 1], [])


@pytest.mark.parametrize(
    "amounts",
    [
        ("$50,000", "$500", "$1,000,000"),
        ("50.000 €", "500 €", "1 Mio €"),
        ("50,000", "500", "1,000,000"),
        ("50k", "500", "1M"),
        ("50000", "500", "1000000"),
    ],
)
def test_an_impact_in_money_is_a_share_of_the_largest(amounts):
    found = rated("Impact|Probability", *(f"{amount}|20%" for amount in amounts))
    assert found.losses() == pytest.approx([0.01, 0.0001, 0.2])


def test_many_ratings_past_ten_show_a_scale_of_a_hundred():
    assert rated("S|O", "80|30", "40|100", "5|0").losses() == pytest.approx([0.24, 0.4, 0])


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("11", "severity is 11, but the scale ends at 10."),
        ("-1", "severity is -1, but the scale starts at 0."),
        ("3-4", 'severity is "3-4", which is no rating on its scale.'),
        ("B", 'severity is "B", which is no rating on its scale.'),
        ("2 per year", 'severity is "2 per year", which is no rating on its scale.'),
        ("7x", 'severity is "7x", which is no rating on its scale.'),
        ("50%", 'severity is "50%", which is no rating on its scale.'),
        ("#REF!", 'severity is "#REF!", which is no rating on its scale.'),
    ],
)
def test_a_rating_off_the_scale_is_refused_with_its_sheet_and_row_or_skipped_on_request(cell, cause):
    table = f"Failure mode|Severity|O\nLeak|5|4\nJam|{cell}|2\nCrack|1|2"
    assert refusal(table).startswith(f'Sheet "FMEA", row 3: {cause}')
    found = sheet(table, skip_bad_rows=True)
    assert found.rpns() == [20, 2]
    assert f"row 3: was skipped. Its {cause}" in found.remarks


def test_when_every_row_is_skipped_the_reasons_are_given():
    message = refusal("Failure mode|Severity|O\nLeak|Nasty|4", skip_bad_rows=True)
    assert "no row under this header could be read" in message
    assert 'severity is "Nasty"' in message


@pytest.mark.parametrize(
    ("marks", "shares"),
    [
        (("1 - Catastrophic", "4 - Negligible"), [1, 0.25]),
        (("1 - Catastrophic", "3 - Marginal"), [1, 0.5]),
        (("2 - Minor", "5 - Severe"), [0.4, 1]),
        (("Minor (2)", "Major (4)"), [0.4, 0.8]),
        (("2 - Low", "8 - Very high"), [0.2, 0.8]),
    ],
)
def test_the_words_in_the_marks_show_where_a_short_scale_ends(marks, shares):
    found = sheet("Failure mode|Severity|Occurrence\nLeak|{}|10\nJam|{}|10".format(*marks))
    assert found.losses() == pytest.approx(shares)


@pytest.mark.parametrize(("highest", "is_hinted"), [(5, True), (6, False)])
def test_low_numbers_are_taken_out_of_ten_with_a_hint_at_five(highest, is_hinted):
    found = sheet(f"Failure mode|S|O\nLeak|{highest}|4\nJam|3|2")
    assert (found.tops, "it may end at 5" in found.remarks) == ([10, 10], is_hinted)
