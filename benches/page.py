#!/usr/bin/env python3
"""Weigh the report page of a block of placed cells, and time its opening beside that of a single cell.

Needs ../shared and its requirements, Playwright, and Chromium on PATH. Exits with 1 if the block's page
is over 20 MB or takes over 3 times as long to open.
"""
import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

SHARED = Path(__file__).resolve().parents[2] / "shared"
MOST_BYTES, MOST_TIMES = 20_000_000, 3
# Milliseconds from the start of navigation until the page has loaded and its drawing has been painted.
WATCH = """window.opened = new Promise(resolve => addEventListener("load", function watch() {
    const isDrawn = document.getElementById("view").ariaBusy === "false";
    requestAnimationFrame(isDrawn ? () => setTimeout(() => resolve(performance.now())) : watch);
}))"""


def write_page(binary: str, arguments: list[str], page: Path) -> float:
    """Seconds for the whole run."""
    start = time.perf_counter()
    command = [binary, "check", str(SHARED / "decks/nangate.metal1.rule"), *arguments, "--html", str(page)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    return time.perf_counter() - start


def opening(browser: Browser, page: Path) -> float:
    """In a new tab, with nothing cached."""
    tab = browser.new_page(viewport={"width": 1440, "height": 860})
    tab.add_init_script(WATCH)
    tab.goto(page.as_uri())
    milliseconds = float(tab.evaluate("window.opened"))
    tab.close()
    return milliseconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("psmdrc")
    parser.add_argument("--cells", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the pages in this folder")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, sync_playwright() as playwright:
        folder, rows = (args.keep or Path(temporary)).resolve(), f"{temporary}/rows.gds"
        subprocess.run([sys.executable, SHARED / "tools/place_rows.py", str(args.cells), rows], check=True)
        inputs = [[str(SHARED / "layouts/NangateOpenCellLibrary.gds"), "--cell=AND2_X1"], [rows]]
        pages = [folder / "cell.html", folder / "block.html"]
        seconds = [write_page(args.psmdrc, arguments, page) for arguments, page in zip(inputs, pages)]
        sizes = [page.stat().st_size for page in pages]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("chromium-browser"))
        # In turn, so that both meet the same noise. The first round warms the browser.
        rounds = [[opening(browser, page) for page in pages] for _ in range(args.repeats + 1)][1:]
    opens = [statistics.median(times) for times in zip(*rounds)]
    print("| page | check and write, s | MB | opens in, ms | times a single cell's |\n|---|--:|--:|--:|--:|")
    for title, run, size, opened in zip(["one cell", f"{args.cells:,} placed cells"], seconds, sizes, opens):
        print(f"| {title} | {run:.2f} | {size / 1e6:.2f} | {opened:.0f} | {opened / opens[0]:.1f} |")
    return int(sizes[1] > MOST_BYTES or opens[1] > MOST_TIMES * opens[0])


if __name__ == "__main__":
    sys.exit(main())
