"""How long the page of `quotasim explore` takes from a change of TAC until its new charts are painted."""

import shutil
import sys
import time

from measure import show_times
from playwright.sync_api import sync_playwright
from report import QUIET

from quotasim.analysis.what_if.serving import serving

PAINTED = """async () => {
  while (document.body.ariaBusy === "true") {
    await new Promise(changed => new MutationObserver(changed).observe(document.body, { attributes: true }));
  }
  await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
}"""


def main(changes: int = 9) -> None:
    if not (chromium := shutil.which("chromium")):
        sys.exit("This needs chromium on the PATH.")
    with serving("sessf") as address, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=[*QUIET.split(), "--disable-sync"]).new_page()
        page.goto(address)
        page.evaluate(PAINTED)
        slider, times = page.get_by_label("flathead TAC, times, as a slider"), []
        for change in range(1, changes + 1):
            time.sleep(0.6)  # The worst moment: the last change's other regimes are being run.
            start = time.perf_counter()
            slider.fill(f"{1 - 0.05 * change:g}")
            page.evaluate(PAINTED)
            times.append(time.perf_counter() - start)
            assert page.locator("#command").inner_text().endswith(f"={1 - 0.05 * change:g}")
    show_times("explore sessf: from moving a TAC to the redrawn page", times, "s", at_most=1)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
