from playwright.sync_api import expect

from tests.browser.checks import assert_accessible
from tests.ddp_web.clients import MODEL


def choose(page, button, name):
    page.get_by_role("button", name=button).click()
    page.get_by_placeholder("Choose one, or type a new name").fill(name)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_an_event_tree_is_built_and_meets_a_rate_and_a_common_cause(visit, make, api):
    project = make(model=MODEL)
    page = visit(f"{project}trees/events")
    choose(page, "New event tree", "Leak")
    choose(page, "Add a pivotal event", "surge")
    choose(page, "Add a pivotal event", "bug")
    page.get_by_role("button", name="Fork sequence 3 at bug").click()
    choose(page, "End state of sequence 4", "Loss of mission")
    ends = page.get_by_role("table", name="End states")
    expect(ends).to_contain_text("0.48")
    assert_accessible(page)

    page.get_by_role("button", name="Leak", exact=True).click()
    page.get_by_role("menuitem", name="Give it a failure rate").click()
    page.get_by_label("Failures per hour").fill("1e-5")
    page.get_by_role("button", name="Use it").click()
    page.get_by_role("link", name="Rates and common causes").click()
    page.get_by_label("Mission time").fill("100")
    page.get_by_role("button", name="New group").click()
    page.get_by_label("Name", exact=True).fill("One supply")
    for member in ("surge", "bug"):
        page.get_by_role("combobox", name="Members").fill(member)
        page.get_by_role("option", name=member).click()
    page.keyboard.press("Tab")
    page.get_by_label("β", exact=True).fill("50%")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="One supply surge; bug Beta factor β 0.5")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("button", name="Give a rate").click()
    page.get_by_placeholder("Choose one, or type a new name").fill("Pump stops")
    page.keyboard.press("Enter")
    page.get_by_label("Failures per hour").fill("2e-3")
    page.get_by_role("button", name="Use it").click()
    expect(page.get_by_role("row", name="Pump stops 0.002 per hour, over the mission 0.181")).to_be_visible()

    page.get_by_role("link", name="Event trees").click()
    # 0.001 × (0.3 together, or else 0.5 × 0.3 apart)
    expect(ends).to_contain_text("4.05e-4")

    # The filter halves the surge. The soak test halves their gate, by taking both to 0.423 of what they were.
    # 0.001 × (0.0846 together, or else 0.0846 × 0.169 apart)
    page.get_by_label("Mitigations").select_option("all")
    expect(ends).to_contain_text("9.76e-5")
    ends.get_by_role("link", name="Loss of mission").click()
    likeliest = page.get_by_role("table", name="Minimal cut sets").get_by_role("row").nth(1)
    expect(likeliest).to_contain_text("bug and surge (common cause: One supply)")
    expect(likeliest).to_contain_text("8.45e-5")
