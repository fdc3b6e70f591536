import csv

from axe_playwright_python.sync_playwright import Axe

# Only the violations come back: carrying the rest of axe's answer takes nearly as long as finding it.
_VIOLATIONS = "axe.run({resultTypes: ['violations']}).then((found) => found.violations)"


def assert_accessible(page):
    page.evaluate(Axe().axe_script)
    serious = [
        f"{found['id']}: {found['nodes'][0]['html']} {found['nodes'][0]['failureSummary']}"
        for found in page.evaluate(_VIOLATIONS)
        if found["impact"] in ("serious", "critical")
    ]
    assert not serious, (page.url, serious)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "The page scrolls sideways."


def saved_table(page):
    """The rows of the file that the page's CSV button saves."""
    with page.expect_download() as download:
        page.get_by_title("Save this table as CSV").click()
    return list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines()))
