from playwright.sync_api import expect

from tests.browser.checks import assert_accessible
from tests.ddp_web.clients import MODEL


def test_a_range_is_given_and_reaches_the_dashboard_and_the_chances(visit, make, api):
    project = make(model=MODEL)
    page = visit(f"{project}model/risks?row=surge&column=likelihood")
    page.get_by_role("button", name="Give a range").click()
    page.get_by_label("Low (5 %)").fill("90%")
    expect(page.get_by_text("Must not be under “Low (5 %)”.")).to_be_visible()
    page.get_by_label("Distribution", exact=True).select_option("uniform")
    page.get_by_label("Least").fill("0.1")
    page.get_by_label("Most", exact=True).fill("1 in 2")
    expect(page.get_by_text("The number becomes its mean, 0.3 (now 0.8)")).to_be_visible()
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.get_by_role("gridcell", name="≈0.3")).to_be_visible()

    page.get_by_role("link", name="Dashboard", exact=True).click()
    page.get_by_role("link", name="5 to 95 %: 3.24 – 3.96").click()
    page.get_by_label("Attaining at least").fill("65")
    page.keyboard.press("Enter")
    expect(page.get_by_role("row", name="Attains 65 % or more 37.5 %")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Likelihood of surge").click()
    expect(page.get_by_text("Uniform from 0.1 to 0.5.")).to_be_visible()
    page.keyboard.type("0.25\n")
    expect(page.get_by_role("gridcell", name="0.25", exact=True).first).to_be_visible()
    page.get_by_role("link", name="History", exact=True).click()
    expect(page.get_by_text("uniform (low 0.1, high 0.5) → blank")).to_be_visible()
    assert api.get(f"{project}risks/surge/").json()["sources"] == {}
