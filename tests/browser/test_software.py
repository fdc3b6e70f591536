import re

from playwright.sync_api import expect

import riskcore
from tests.browser.checks import assert_accessible
from tests.browser.test_dashboard import loss
from tests.browser.test_exchange import saved
from tests.riskcore.evaluation.test_software import CAMERA


def camera_before_the_leak():
    data = riskcore.to_dict(riskcore.load(CAMERA))
    data["risks"] = [risk for risk in data["risks"] if not risk["id"].startswith("leak")]
    next(risk for risk in data["risks"] if risk["id"] == "hold")["inputs"].remove("leak-context")
    data["effects"] = [effect for effect in data["effects"] if effect["risk"] != "leak"]
    return data


def test_a_context_is_added_and_350_tests_lower_the_risk_everywhere(visit, make, tmp_path):
    def assert_loss(figure):
        page.get_by_role("link", name="Dashboard").click()
        expect(loss(page)).to_have_text(figure)
        page.go_back()

    page = visit(make(model=camera_before_the_leak()) + "evidence/software?step=contexts")
    page.get_by_role("button", name="Add a context").click()
    page.get_by_label("The system enters this condition").first.fill("Propellant leak")
    page.get_by_label("Given as").select_option("rate")
    page.get_by_label("Per hour", exact=True).fill("6e-6")
    page.get_by_label("First guess").fill("50 %")
    page.get_by_role("combobox", name="Which leads to").fill("does not hold")
    page.get_by_role("option", name="Camera does not hold its position").click()
    page.get_by_role("button", name="Add it").click()
    contexts = page.get_by_role("table", name="Contexts")
    expect(contexts).to_contain_text("Propellant leak 6e-4")
    page.get_by_role("button", name="Undo your last").click()
    expect(contexts).not_to_contain_text("Propellant leak")
    page.get_by_role("button", name="Redo").click()
    assert_loss("0.115")

    page.get_by_role("button", name="Plan and record tests").click()
    row = page.get_by_role("row", name="when: Propellant leak")
    expect(row).to_contain_text("6e-40.016711408.24 %114 tests to go")
    assert_accessible(page)
    row.get_by_role("button", name="Record tests").click()
    expect(page.get_by_role("dialog")).to_contain_text("Repeats of one test do not count")
    page.get_by_label("New, different tests").fill("350")
    page.get_by_label("Of which failed").fill("351")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert").filter(has_text="more failures (351) than tests (350)")).to_be_visible()
    page.get_by_label("Of which failed").fill("0")
    page.keyboard.press("Enter")
    expect(row).to_contain_text("11435099.9 %✓ met")
    expect(page.get_by_text("Its likelihood went from 0.5 to 0.00142.")).to_be_visible()
    expect(row.get_by_role("button", name="Record tests")).to_be_focused()
    assert_loss("0.0908")

    page.get_by_role("button", name="Files").click()
    page.get_by_role("menuitem", name="Report").click()
    report = saved(page, tmp_path, page.get_by_role("button", name="Download").click).read_text("utf-8")
    words = " ".join(re.sub("<[^>]+>", " ", report.partition("</main>")[0]).split())
    assert "Expected loss 0.0908" in words
    assert "When Propellant leak 6e-4 0.0167 114 350 99.9 % met" in words
