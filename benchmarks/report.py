"""The whole `compare` command, and the size and opening time of the largest reports."""

import shutil
import tempfile
import time
from pathlib import Path

from measure import command, show

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
LARGE = {"8,000 vessels": ["two-areas"], "100 replicates": ["sessf", "--replicates", "100"]}


def opening_seconds(report: Path, chromium: str) -> float:
    """Return the time from asking for the page until its charts and its explorer are painted."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=[*QUIET.split(), "--disable-sync"]).new_page()
        start = time.perf_counter()
        page.goto(report.as_uri())
        page.wait_for_selector("#years table")
        page.evaluate("() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        return time.perf_counter() - start


def main() -> None:
    times = sorted(command("compare", "south-east-trawl")[0] for _ in range(3))
    show("compare south-east-trawl, with figures and report", times[1], "s", at_most=6)
    for what, arguments in LARGE.items():
        with tempfile.TemporaryDirectory() as folder:
            seconds, memory = command("compare", *arguments, "-o", folder)
            show(f"compare {' '.join(arguments)}", seconds, "s")
            show("  its peak memory", memory, "GB")
            report = Path(folder) / "report.html"
            show(f"  report of {what}: size", report.stat().st_size / 1e6, "MB", at_most=15)
            if chromium := shutil.which("chromium"):
                show(f"  report of {what}: opens in", opening_seconds(report, chromium), "s", at_most=3)
            else:
                print("  Opening it needs chromium on the PATH.")


if __name__ == "__main__":
    main()
