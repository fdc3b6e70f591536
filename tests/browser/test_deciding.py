import re

import pytest
from playwright.sync_api import expect

from benchmarks.generated import generated
from tests.browser.checks import assert_accessible, saved_table
from tests.browser.sheets import cell, keys, model_at
from tests.ddp_web.clients import MODEL


def test_the_best_plan_is_found_compared_saved_and_adopted(visit, make, api):
    page = visit(f"{(path := make(model=MODEL))}decide")
    page.get_by_label("Cost (kUSD)").fill("lots")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("“lots” is not a number")
    page.get_by_label("Cost (kUSD)").fill("100")
    page.get_by_label("Mass (kg)").fill("2")
    page.keyboard.press("Enter")
    best = page.get_by_role("region", name="Proved best")
    expect(best.get_by_role("region", name="Add")).to_contain_text("soak")
    assert_accessible(page)

    best.get_by_role("link", name="Compare").click()
    expect(page.get_by_role("table", name="Totals")).to_contain_text("Attainment 54 %▲23 pt 77 %")
    page.go_back()
    best.get_by_role("button", name="Save as").click()
    keys(page, "Light\n")
    best.get_by_role("button", name="Adopt").click()
    model = model_at(api, path, 3)
    assert [item["selected"] for item in model["mitigations"]] == [True, False]
    assert (model["scenarios"][0]["name"], model["scenarios"][0]["selection"]) == ("Light", ["soak"])
    expect(page.get_by_text("The model has changed since")).to_have_count(0)
    api.patch(f"{path}mitigations/soak/", json={"costs/cost": 400, "needs": ["filter"]})
    expect(page.get_by_text("The model has changed since")).to_be_visible()
    stale = page.get_by_role("region", name="Found for an earlier model")
    expect(stale).to_contain_text("Cost (kUSD) 419")
    expect(stale).to_contain_text('"soak" needs "filter"')

    page.get_by_label("Look for", exact=True).select_option("the cheapest plan for a target")
    page.get_by_label("Target attainment").fill("80")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert", name="No plan")).to_contain_text(
        'the target of 80 % and the limit of 2 kg on "mass"'
    )


def test_a_frontier_fills_in_can_be_stopped_and_its_points_open_on_the_dashboard(visit, make):
    model = generated(1, objectives=20, trees=6, lone_events=40, mitigations=200, links=(300, 700))
    page = visit(f"{make(model=model)}decide/frontier")
    page.get_by_label("Time limit").fill("600")
    page.get_by_role("button", name="Trace the frontier").click()
    expect(page.get_by_label("Point", exact=True).get_by_role("option")).to_have_count(30)
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped early.")).to_be_visible()
    page.locator(".scatterlayer .trace").last.locator(".point").nth(5).click(force=True)
    expect(page.get_by_label("Point", exact=True)).to_have_value("5")
    attainment = page.locator(".plain-figures b").first.inner_text()
    page.get_by_role("link", name="See on the dashboard").click()
    expect(page.locator(".total strong").first).to_have_text(attainment)


def test_a_rule_typed_in_the_list_is_held_against_a_what_if(visit, make, api):
    page = visit(f"{(path := make(model=MODEL))}model/mitigations?row=soak&column=needs", width=1920)
    cell(page, 0, 10).click()
    keys(page, "fil\tRig\n")
    assert model_at(api, path, 3)["mitigations"][0]["one_of"] == ["Rig"]
    page.get_by_role("link", name="Dashboard", exact=True).click()
    page.get_by_role("switch", name="soak").click()
    expect(page.get_by_label("Totals")).to_contain_text('"soak" needs "filter", which is off.')


def test_actions_are_tracked_through_to_the_portfolio(visit, make, api):
    path = make(
        model={
            **MODEL,
            "name": "Tracked",
            "mitigations": [{**m, "selected": True} for m in MODEL["mitigations"]],
        }
    )
    page = visit(f"{path}track")
    page.get_by_role("button", name="Take a baseline").click()
    keys(page, "<b>Review</b>\n")
    expect(page.locator(".xtick").filter(has_text="<b>Review</b>")).to_be_visible()
    page.get_by_label("State of filter").select_option("done")
    expect(page.get_by_label("Attainment so far")).to_contain_text("Only what is done 62 %")
    page.get_by_label("Due date of soak").fill("2001-02-03")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="soak")).to_contain_text("overdue")
    expect(page.get_by_role("button", name="Likelihood 5, impact 5: 1 risk")).to_be_visible()
    page.get_by_role("link", name="Projects").click()
    expect(page.get_by_role("row", name="Tracked")).to_contain_text(
        re.compile("81 %.*level since <b>Review</b>1.9 CPU reset2001-02-03 soak")
    )
    assert_accessible(page)
    _, now, _, *rest = next(row for row in saved_table(page) if row[0] == "Tracked")
    assert (float(now), rest) == (pytest.approx(0.81), ["<b>Review</b>", now, "CPU reset", "1"])


def test_the_gaps_and_the_whole_history_are_saved_as_csv(visit, make, api):
    path = make(model=MODEL)
    for number in range(1, 201):  # more than one request gives
        api.patch(f"{path}risks/bug/", json={"likelihood": number / 1000}).raise_for_status()
    api.post(f"{path}objectives/", json={"id": "talk", "name": "=1+1"}).raise_for_status()
    page = visit(f"{path}history")
    rows = saved_table(page)
    assert [row[0] for row in rows] == ["Revision", *map(str, range(1, 203))]
    assert rows[2][4:] == ["bug", "changed", "likelihood", "0.6", "0.001"]
    assert rows[-1][4:] == ["'=1+1", "added", "weight", "", "1"]
    page.goto(page.url.replace("history", "model/gaps"))
    page.get_by_role("link", name="=1+1").wait_for()
    assert "'=1+1" in [item for _, item in saved_table(page)]


@pytest.mark.parametrize(
    ("source", "scheme"),
    [({"example": "lander"}, "light"), ({"example": "lander"}, "dark"), ({"name": "Empty"}, "light")],
)
def test_every_screen_is_accessible(visit, make, server, source, scheme):
    path, page = make(**source), visit(color_scheme=scheme)
    for screen in ("decide/descope", "decide/scenarios", "decide/sensitivity", "track"):
        page.goto(f"{server.url}/{path}{screen}")
        page.locator("main.workspace").wait_for()
        expect(page.get_by_label("Loading")).to_have_count(0)
        assert_accessible(page)
