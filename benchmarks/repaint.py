"""From a click on a switch to repainted charts, in Chromium: `python -m benchmarks.repaint`."""

import json
import sys
import time
from random import Random
from statistics import median
from typing import Any

from playwright.sync_api import Page

from benchmarks.browser import chromium, sign_in
from benchmarks.generated import tenfold
from benchmarks.report import p95, reference_path, verdict
from benchmarks.servers import served

_CLICKS = 100
_PAUSE_SECONDS = 0.2

# All three charts are drawn in one task. A message sent from the next frame runs after its paint.
_STOPWATCH = """(waitsForCharts) => {
    window.elapsed = new Promise((resolve) => addEventListener("click", ({ timeStamp }) => {
        const stopAfterPaint = () => requestAnimationFrame(() => {
            const channel = new MessageChannel();
            channel.port1.onmessage = () => resolve(performance.now() - timeStamp);
            channel.port2.postMessage(null);
        });
        if (!waitsForCharts) return stopAfterPaint();
        document.querySelector(".risk-map .js-plotly-plot").once("plotly_afterplot", stopAfterPaint);
    }, { once: true, capture: true }));
}"""


def timed_click(page: Page, selector: str, *, waits_for_charts: bool = True, rests: bool = True) -> float:
    # Playwright's own `click` runs checks in the page, which would be timed too.
    box = page.locator(selector).bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(0, 0)
    page.evaluate(_STOPWATCH, waits_for_charts)
    if rests:
        page.mouse.move(x, y)
        time.sleep(_PAUSE_SECONDS)
    page.mouse.click(x, y)
    time.sleep(2 * _PAUSE_SECONDS)
    return float(page.evaluate("window.elapsed"))


def measure(page: Page, name: str, most_ms: int) -> bool:
    random = Random(0)

    def flips(count: int, *, rests: bool) -> list[float]:
        switches = [f"[role=switch]:enabled >> nth={random.randrange(12)}" for _ in range(count)]
        return [timed_click(page, switch, rests=rests) for switch in switches]

    def spread(times: list[float]) -> str:
        return f"median {median(times):.0f} ms, p95 {p95(times):.0f} ms"

    page.locator(".risk-map .main-svg").first.wait_for()
    page.wait_for_timeout(1000)
    idle = [timed_click(page, ".risk-map h2", waits_for_charts=False) for _ in range(10)]
    # The page asks the server as soon as the pointer rests on a switch.
    rested, sudden = flips(_CLICKS, rests=True), flips(_CLICKS // 2, rests=False)
    print(f"{name}\n  a click that changes nothing: {spread(idle)}")
    print(f"  a flip in the instant that the pointer arrives: {spread(sudden)}")
    measured = f"a flip {_PAUSE_SECONDS:g} s after it arrives: {spread(rested)}"
    return verdict(measured, f"{most_ms} ms", p95(rested) <= most_ms)


def main() -> int:
    jpl = json.loads(reference_path("ddp/jpl-5.ddp.json").read_bytes())
    models: list[tuple[str, Any, int]] = [("jpl-5", jpl, 100), ("tenfold", tenfold(), 300)]
    print(f"{_CLICKS} flips at 1920×1080")
    met = True
    with served() as server, chromium() as browser, server.client(server.accounts("user")["user"]) as api:
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        sign_in(page, server.url, "user")
        for name, model, most_ms in models:
            page.goto(f"{server.url}/projects/{api.post('projects/', json={'model': model}).json()['id']}")
            met &= measure(page, name, most_ms)
    return not met


if __name__ == "__main__":
    sys.exit(main())
