#!/usr/bin/env python3
"""Drive the report page in headless Chromium, which must be on PATH.

If SCREENSHOTS names a folder, a picture of each step is left there.
"""
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from klayout import db
from playwright.sync_api import Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
NANGATE = SHARED / "layouts/NangateOpenCellLibrary.gds"
TUTORIAL = ROOT / "examples/tutorial"
MARKUP = "</script><img src=x onerror=alert(1)>&amp;"


class Visit:
    def __init__(self, binary: str, page: Page, folder: Path) -> None:
        self.binary, self.page, self.folder = binary, page, folder

    def open(self, *arguments: str | Path) -> Any:
        """Runs psmdrc and opens its page. Returns the JSON report."""
        html = self.folder / "page.html"
        command = [self.binary, *map(str, arguments), "--format", "json", "--html", str(html)]
        done = subprocess.run(command, capture_output=True, check=False)
        assert done.returncode < 2, done.stderr.decode()
        self.page.goto(html.as_uri())
        return json.loads(done.stdout)

    def drawing(self) -> str:
        return str(self.page.evaluate("document.getElementById('view').toDataURL()"))

    def position(self) -> list[float]:
        """The place in the middle of the view, as the page shows it."""
        self.page.hover("#view", position={"x": 5, "y": 5})
        self.page.hover("#view")
        return [float(word) for word in self.page.inner_text("#position").removesuffix(" µm").split(",")]

    def screenshot(self, name: str) -> None:
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"))


def nangate(visit: Visit) -> None:
    page = visit.page
    report = visit.open("check", ROOT / "decks/freepdk45/freepdk45.rule", NANGATE)
    visit.screenshot("start")
    errors = [int(text or 0) for text in page.locator("#rows td.error").all_text_contents()]
    assert errors[0] > 0 and errors == sorted(errors, reverse=True)
    page.click("#columns th:text-is('cell')")
    expect(page.locator("#rows td").first).to_have_text("AND2_X1")

    cell, found = next((cell, found) for cell in report["cells"] for found in cell["violations"]
                       if found["rule"] == "M1.DP" and found["severity"] == "error")
    page.fill("#filter", f"{cell['name'].lower()} m1.dp")
    expect(page.locator("#rows tr")).to_have_count(sum(cell["name"] in other["name"] for other in report["cells"]))
    page.locator("#rows tr").first.click()
    expect(page.locator("#heading")).to_have_text(f"{cell['name']} · M1.DP")
    expect(page.locator("#entries li")).to_have_count(sum(each["rule"] == "M1.DP" for each in cell["violations"]))

    page.locator("#entries li").first.click()
    expect(page.locator("#detail")).to_contain_text(f"metal1.rule:{found['deck']['line']}")
    expect(page.locator("#detail mark")).to_have_text("B = metal1-B")
    x, y = visit.position()
    gaps = found["cycle"]
    assert min(gap[0] for gap in gaps) <= x <= max(gap[2] for gap in gaps), (x, gaps)
    assert min(gap[1] for gap in gaps) <= y <= max(gap[3] for gap in gaps), (y, gaps)
    visit.screenshot("violation")

    scale = page.inner_text("#scale-length")
    page.mouse.wheel(0, -600)
    expect(page.locator("#scale-length")).not_to_have_text(scale)
    page.click("#zoom-out", click_count=2)
    expect(page.locator("#scale-length")).to_have_text(scale)
    page.drag_and_drop("#view", "#view", source_position={"x": 100, "y": 100}, target_position={"x": 300, "y": 100})
    assert visit.position()[0] < x - 0.02

    page.click("#fit")
    whole = visit.drawing()
    page.get_by_label("second mask", exact=True).uncheck()
    assert visit.drawing() != whole
    page.get_by_label("second mask", exact=True).check()
    assert visit.drawing() == whole


def library(visit: Visit) -> None:
    report = visit.open("library", ROOT / "decks/freepdk45/metal1.rule", NANGATE, "--only=M1.DP", "--cell=X*", "--cell=A*_X1")
    names, pair = [cell["name"] for cell in report["cells"]], report["library"]["abutments"][0]
    visit.page.click("#tab-abutments")
    square = visit.page.evaluate("document.getElementById('matrix').clientWidth") / len(names)
    x, y = ((names.index(pair[key]) + 0.5) * square for key in ("second", "first"))
    visit.page.click("#matrix", position={"x": x, "y": y})
    expect(visit.page.locator("#heading")).to_contain_text(pair["second"])
    expect(visit.page.locator("#entries")).to_contain_text(pair["violations"][0]["message"])
    visit.screenshot("library")


def large(visit: Visit) -> None:
    layout = db.Layout()
    layout.read(str(NANGATE))
    top = layout.create_cell("CHIP")
    for row, name in enumerate(["AOI21_X1", "NAND2_X1", "XOR2_X1", "INV_X1"]):
        steps = db.Vector(20_000, 0), db.Vector(0, 80_000)
        top.insert(db.CellInstArray(layout.cell(name).cell_index(), db.Trans(0, 20_000 * row), *steps, 316, 80))
    layout.write(str(visit.folder / "chip.gds"))
    html = visit.folder / "chip.html"
    subprocess.run([visit.binary, "check", SHARED / "decks/nangate.metal1.rule", visit.folder / "chip.gds",
                    "--cell=CHIP", "--html", html], capture_output=True, check=False)
    assert html.stat().st_size < 1_000_000
    visit.page.goto(html.as_uri())
    expect(visit.page.locator("#entries li").first).to_contain_text(f"{316 * 80} × ")
    visit.page.locator("#entries li").first.click()
    expect(visit.page.locator("#scale-length")).to_contain_text("nm")


def repair(visit: Visit) -> None:
    visit.open("fix", TUTORIAL / "masks.rule", TUTORIAL / "cells.gds", "-o", visit.folder / "fixed.gds")
    expect(visit.page.locator("#entries li")).to_have_count(0)
    after = visit.drawing()
    visit.page.click("#before")
    expect(visit.page.locator("#entries li")).to_have_count(2)
    assert visit.drawing() != after
    visit.screenshot("repair")


def nets(visit: Visit) -> None:
    pins = visit.folder / "nets.gds"
    subprocess.run([sys.executable, SHARED / "tools/place_nets.py", "350", pins], capture_output=True, check=True)
    visit.open("route", SHARED / "decks/routing.rule", pins, "-o", visit.folder / "routed.gds", "--budget=none")
    assert visit.page.locator("#layers label", has_text="nets of").count() >= 2
    visit.screenshot("nets")


def markup(visit: Visit) -> None:
    layout = db.Layout()
    shapes = layout.create_cell(MARKUP).shapes(layout.layer(1, 0))
    shapes.insert(db.Box(0, 0, 10, 100))
    layout.write(str(visit.folder / "names.gds"))
    (visit.folder / "names.rule").write_text(f'deck "{MARKUP}"\ncheck W: width(1/0) >= 50nm "{MARKUP}"\n')
    name = visit.open("check", visit.folder / "names.rule", visit.folder / "names.gds")["cells"][0]["name"]
    visit.page.locator("#entries li").first.click()
    for selector, text in [("#title", MARKUP), ("#detail", MARKUP), ("#rows", name)]:
        expect(visit.page.locator(selector)).to_contain_text(text)
    expect(visit.page.locator("img")).to_have_count(0)


def main(binary: str) -> int:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        raise SystemExit("chromium is not on PATH")
    faults: list[str] = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1440, "height": 860}, offline=True)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("request", lambda request: None if request.is_navigation_request() else faults.append(request.url))
        for step in (nangate, library, large, markup, nets, repair):
            step(Visit(binary, page, Path(folder)))
            print(f"{step.__name__}: {faults or 'ok'}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
