"""From a click on a switch to repainted charts, in Chromium: `python -m benchmarks.repaint`."""

import json
import sys
from random import Random
from statistics import median
from typing import Any

from playwright.sync_api import Page

from benchmarks.browser import chromium, sign_in
from benchmarks.generated import tenfold
from benchmarks.report import p95, reference_path, verdict
from benchmarks.servers import served

_CLICKS = 100
_PAUSE_MS = 250

# Charts are drawn in the commit that clears `aria-busy`. A message sent from the next frame runs after its paint.
_STOPWATCH = """(waitsForCharts) => {
    const dashboard = document.querySelector("main.dashboard");
    window.elapsed = new Promise((resolve) => addEventListener("click", ({ timeStamp }) => {
        const stopAfterPaint = () => requestAnimationFrame(() => {
            const channel = new MessageChannel();
            channel.port1.onmessage = () => resolve(performance.now() - timeStamp);
            channel.port2.postMessage(null);
        });
        if (!waitsForCharts) return stopAfterPaint();
        new MutationObserver((_, observer) => {
            if (dashboard.ariaBusy === "true") return;
            observer.disconnect();
            stopAfterPaint();
        }).observe(dashboard, { attributeFilter: ["aria-busy"] });
    }, { once: true, capture: true }));
}"""


def timed_click(page: Page, selector: str, *, waits_for_charts: bool) -> float:
    page.evaluate(_STOPWATCH, waits_for_charts)
    page.locator(selector).click()
    elapsed = float(page.evaluate("window.elapsed"))
    page.wait_for_timeout(_PAUSE_MS)
    return elapsed


def measure(page: Page, name: str, most_ms: int) -> bool:
    random = Random(0)
    page.locator(".risk-map .main-svg").first.wait_for()
    page.wait_for_timeout(1000)
    idle = [timed_click(page, ".risk-map h2", waits_for_charts=False) for _ in range(20)]
    switches = [f"[role=switch]:enabled >> nth={random.randrange(12)}" for _ in range(_CLICKS)]
    times = [timed_click(page, switch, waits_for_charts=True) for switch in switches]
    measured = f"{name}: median {median(times):.0f} ms, p95 {p95(times):.0f} ms"
    measured += f" (a click that changes nothing: p95 {p95(idle):.0f} ms)"
    return verdict(measured, f"{most_ms} ms", p95(times) <= most_ms)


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
