from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.checks import assert_accessible
from tests.browser.sheets import at_grid, cell, keys, model_at, paste, values
from tests.ddp_web.clients import MODEL


def test_a_model_is_built_from_nothing_by_keyboard_alone(visit, api):
    page = visit()

    def tab_to(name):
        for _ in range(40):
            if page.evaluate("document.activeElement.textContent") == name:
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {name}.")

    def next_sheet(label):
        page.keyboard.press("Alt+PageDown")
        at_grid(page, label)

    tab_to("New project")
    expect(page.get_by_label("Name")).to_be_focused()
    keys(page, "Rover\n")
    at_grid(page, "Objectives")
    keys(page, "Drive far\t3\nSend pictures\n")
    next_sheet("Risks")
    keys(page, "Wheel jams\t40%\nLens fogs\t0,2\n")
    next_sheet("Impacts")
    keys(page, "0.5\t0\n\t1\n")
    next_sheet("Mitigations")
    keys(page, "Seal\t1200\tp\t\ty\nHeater\t30\n")
    next_sheet("Effects")
    keys(page, "75%\ti 0.1\n")
    for key in ("ArrowUp", "Shift+F2"):
        page.keyboard.press(key)
    keys(page, "Dust trials\n")
    at_grid(page, "Effects")

    path = "projects/" + page.url.split("/")[4] + "/"
    model = model_at(api, path, 19)
    assert values(model["impacts"]) == {
        "wheel-jams/drive-far": 0.5,
        "wheel-jams/send-pictures": 0,
        "lens-fogs/send-pictures": 1,
    }
    assert model["effects"][0]["notes"] == "Dust trials"
    result = api.post(f"{path}what-if/", json={}).json()
    assert (result["loss"], result["cost"]) == (pytest.approx(0.4 * 0.25 * 0.5 * 3 + 0.3), {"cost": 1200})
    page.keyboard.press("Alt+PageDown")
    at_grid(page, "Repair costs")
    page.keyboard.press("Alt+PageDown")
    expect(page.get_by_label("Mitigations with no effect")).to_contain_text("Heater")


def test_a_paste_with_one_bad_cell_names_it_and_a_good_one_is_one_change_that_undoes(visit, make, api):
    path = make(model=MODEL)
    page = visit(f"{path}model/effects")
    at_grid(page, "Effects")
    paste(page, "0.1\t0.2\t0.3\r\n0\tlots\t\r\n")
    expect(page.get_by_role("alert")).to_contain_text("“filter” on “surge”: “lots” is not a number")
    paste(page, "0.1\t0.2\t0.3\t0.4")
    expect(page.get_by_role("alert")).to_contain_text("column 4 of what you pasted, falls outside")
    original = model_at(api, path, 1)

    paste(page, "0.1; x 1.5\t\t30%\r\n0\t\t+0,2\r\n")
    assert values(model_at(api, path, 2)["effects"]) == {
        "soak/reset/detection": 0.1,
        "soak/reset/aggravation": 1.5,
        "soak/bug/detection": 0.3,
        "filter/reset/alleviation": 0,
        "filter/bug/induction": 0.2,
    }
    for key in ("Shift+End", "Shift+ArrowDown", "Control+c"):
        page.keyboard.press(key)
    assert page.evaluate("navigator.clipboard.readText()") == "0.1; x 1.5\t\t0.3\na 0\t\ti 0.2"
    page.keyboard.press("Control+z")
    assert model_at(api, path, 3) == original
    page.keyboard.press("Control+y")
    expect(cell(page, 1, 3)).to_have_text("i 0.2")


def test_a_list_takes_pasted_rows_into_folders_and_is_reordered_changed_and_pruned(visit, make, api):
    path = make(name="Lists")
    page = visit(f"{path}model/objectives")
    at_grid(page, "Objectives")
    paste(page, "Land\t10\tFlight\nDrill\t2\tScience\nSteer\t1,500\tFlight\n=1+1\t3\tScience\n")
    expect(page.get_by_role("rowheader")).to_have_text(
        [
            "1Flight",
            "1.1Land",
            "1.2Steer",
            "2Science",
            "2.1Drill",
            "2.2=1+1",
            "Type a new objective in Science…",
        ]
    )
    expect(cell(page, 0, 1)).to_have_text("1\u202f510")

    cell(page, 3, 0).click()
    page.keyboard.press("Alt+ArrowUp")
    keys(page, "Payload\n")
    page.keyboard.press("Shift+Enter")
    keys(page, "Weigh\nSniff\n")
    expect(page.get_by_role("rowheader").filter(has_text="1.")).to_have_text(
        ["1.1Drill", "1.2Weigh", "1.3Sniff", "1.4=1+1"]
    )

    cell(page, 0, 0).click()
    page.get_by_role("button", name="Change selected").click()
    page.get_by_label("Field").select_option("Owner")
    page.get_by_role("combobox", name="New value").fill("Lab")
    page.keyboard.press("Enter")
    page.get_by_role("rowheader", name="Land").click()
    page.keyboard.press("Delete")
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    objectives = model_at(api, path, 8)["objectives"]
    assert [(row["name"], row["folder"], row.get("owner")) for row in objectives] == [
        *((name, "Payload", "Lab") for name in ("Drill", "Weigh", "Sniff", "=1+1")),
        ("Steer", "Flight", None),
    ]


def test_a_refused_value_stays_in_its_cell_and_the_scales_words_are_taken(visit, make, api):
    path = make(model=MODEL)
    page = visit(f"{path}model/settings")
    page.get_by_role("button", name="Start with five words").click()
    page.get_by_role("link", name="Impacts").click()
    page.get_by_role("button", name="One row at a time").click()
    page.keyboard.press("Alt+ArrowDown")
    at_grid(page, "surge")
    keys(page, "70\n")
    expect(page.get_by_role("alert")).to_contain_text("For a percentage, type 70%")
    expect(page.locator("[data-typing]")).to_have_value("70")
    page.keyboard.press("Escape")
    keys(page, "High\tSeen twice\n")
    impact = {"risk": "surge", "objective": "land", "value": 0.7, "notes": "Seen twice"}
    assert model_at(api, path, 4)["impacts"][-1] == impact


def test_splitting_an_event_asks_where_its_preventions_go_and_refuses_a_cycle(visit, make, api):
    path = make(model=MODEL)
    page = visit(f"{path}trees?risk=surge")
    page.get_by_role("button", name="Split into causes").click()
    page.get_by_label("New causes").fill("Lightning\n<Short> & circuit")
    page.get_by_role("combobox", name="Reuse events").fill("CPU")
    page.get_by_role("option", name="CPU reset").click()
    expect(page.get_by_role("dialog")).to_contain_text("cycle: surge → CPU reset → surge")
    expect(page.get_by_role("button", name="Split", exact=True)).to_be_disabled()
    page.keyboard.press("Backspace")
    page.get_by_label("filter: prevention 0.5").select_option("Lightning")
    page.get_by_label("New causes").fill("<Short> & circuit\nLightning")
    page.keyboard.press("Control+Enter")

    assert values(model_at(api, path, 2)["effects"]) == {
        "soak/reset/detection": 0.5,
        "filter/lightning/prevention": 0.5,
    }
    assert api.post(f"{path}what-if/", json={}).json()["risks"]["surge"]["likelihood"] == pytest.approx(0.8)

    page.keyboard.press("Enter")
    page.get_by_role("combobox", name="Reuse events").fill("bug")
    page.get_by_role("option", name="bug").click()
    page.keyboard.press("Control+Enter")
    expect(page.locator("[data-node]", has_text="shared")).to_have_count(2)
    page.get_by_label("It occurs with").select_option("at least 2")
    expect(page.locator("[data-node='reset/surge']")).to_contain_text("2/3")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export SVG").click()
    assert "<Short> & circuit" in "".join(ElementTree.parse(download.value.path()).getroot().itertext())
    page.locator("[data-fold=surge]").click()
    expect(page.locator("[data-node]")).to_have_count(3)


def test_going_back_in_the_middle_of_a_word_keeps_it(visit, make, api):
    path = make(name="Back")
    page = visit(f"{path}model/risks")
    page.get_by_role("link", name="Objectives").click()
    at_grid(page, "Objectives")
    keys(page, "Half a thou")
    page.go_back()
    assert model_at(api, path, 2)["objectives"][0]["name"] == "Half a thou"


def test_what_goes_with_an_edit_is_said(visit, make, api):
    path = make(model=MODEL)
    api.put(f"{path}effects/soak/reset/aggravation/", json={"value": 2, "notes": "Wear"})
    page = visit(f"{path}model/effects")
    at_grid(page, "Effects")
    keys(page, "0.6\n")
    expect(page.get_by_text("also removed 1 effect of another kind and 1 rationale")).to_be_visible()
    page.get_by_role("link", name="Mitigations").click()
    cell(page, 0, 3).click()
    keys(page, "a\n")
    page.get_by_role("button", name="Change where it can").click()
    assert values(model_at(api, path, 5)["effects"])["soak/reset/alleviation"] == 0.6


def test_the_history_restores_a_revision(visit, make, api):
    path = make(model=MODEL)
    original = model_at(api, path, 1)
    api.patch(f"{path}risks/bug/", json={"likelihood": 0.25})
    api.delete(f"{path}risks/reset/")
    page = visit(f"{path}history")
    expect(page.get_by_label("Changes")).to_contain_text("likelihood 0.6 → 0.25")
    page.get_by_role("button", name="Restore to here").last.click()
    page.get_by_role("dialog").get_by_role("button", name="Restore").click()
    assert model_at(api, path, 4) == original


SCREENS = [
    "model/risks",
    "model/effects",
    "model/impacts?only=x",
    "model/repairs",
    "model/gaps",
    "model/settings",
    "trees",
    "trees/topology?risk=cpu-reset",
    "history",
]


@pytest.mark.parametrize(
    ("source", "scheme"),
    [({"example": "lander"}, "light"), ({"example": "lander"}, "dark"), ({"name": "Empty"}, "light")],
)
def test_every_screen_is_accessible(visit, make, server, source, scheme):
    path = make(**source)
    page = visit(color_scheme=scheme)
    for screen in SCREENS:
        page.goto(f"{server.url}/{path}{screen}")
        page.locator("main.workspace").wait_for()
        assert_accessible(page)
