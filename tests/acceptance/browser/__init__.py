"""What the tests of the report page have in common."""
import json
import os
import subprocess
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from klayout import db
from playwright.sync_api import Page

ROOT = Path(__file__).resolve().parents[3]
SHARED = ROOT.parent / "shared"
NANGATE = SHARED / "layouts/NangateOpenCellLibrary.gds"
TUTORIAL = ROOT / "examples/tutorial"
CHECKS = "check S: space(1/0) >= 100nm\ncheck W: width(1/0) >= 50nm\n"
# In nanometres.
Box = tuple[int, int, int, int]


def gap(x: int, y: int, width: int = 60) -> list[Box]:
    """Two squares that break S, with the middle of their gap at the point."""
    return [(x - width // 2 - 100, y - 50, x - width // 2, y + 50), (x + width // 2, y - 50, x + width // 2 + 100, y + 50)]


def layout_of(cells: dict[str, list[Box]], outline: Box | None = None) -> db.Layout:
    layout = db.Layout()
    for name, boxes in cells.items():
        cell = layout.create_cell(name)
        for box in boxes:
            cell.shapes(layout.layer(1, 0)).insert(db.Box(*box))
        if outline:
            cell.shapes(layout.layer(2, 0)).insert(db.Box(*outline))
    return layout


class Visit:
    """Places are in micrometres."""

    def __init__(self, binary: str, page: Page, folder: Path) -> None:
        self.binary, self.page, self.folder, self.html = binary, page, folder, folder / "page.html"

    def save(self, deck: str, layout: db.Layout) -> tuple[Path, Path]:
        (self.folder / "deck.rule").write_text(deck)
        layout.write(str(self.folder / "layout.gds"))
        return self.folder / "deck.rule", self.folder / "layout.gds"

    def open(self, *arguments: str | Path, report: bool = True) -> Any:
        """Runs psmdrc and opens its page. Returns the JSON report."""
        command = [self.binary, *map(str, arguments), "--format", "json" if report else "text", "--html", str(self.html)]
        done = subprocess.run(command, capture_output=True, check=False)
        assert done.returncode < 2, done.stderr.decode()
        self.load("")
        return json.loads(done.stdout) if report else None

    def load(self, address: str) -> None:
        self.page.goto("about:blank")
        self.page.goto(self.html.as_uri() + address)
        self.settle()

    def settle(self) -> None:
        self.page.wait_for_selector("#view[aria-busy=false]")

    def drawing(self) -> str:
        self.settle()
        return str(self.page.evaluate("document.getElementById('view').toDataURL()"))

    def address(self) -> dict[str, str]:
        self.settle()
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).fragment))

    def pixel(self, x: float, y: float) -> dict[str, float]:
        """Where the address says that the place is drawn."""
        left, bottom, right, top = map(float, self.address()["view"].split(","))
        width, height = self.page.eval_on_selector("#view", "view => [view.clientWidth, view.clientHeight]")
        scale = min(width / (right - left), height / (top - bottom))
        return {"x": width / 2 + (x - (left + right) / 2) * scale, "y": height / 2 - (y - (bottom + top) / 2) * scale}

    def colours(self, x: float, y: float) -> list[tuple[int, ...]]:
        """Red, green and blue, on white, of nine pixels around the place."""
        pixels = self.page.eval_on_selector("#view", """(view, {x, y}) => {
            const pen = new OffscreenCanvas(3, 3).getContext("2d");
            pen.fillStyle = "white";
            pen.fillRect(0, 0, 3, 3);
            pen.drawImage(view, 1 - Math.floor(x), 1 - Math.floor(y));
            return [...pen.getImageData(0, 0, 3, 3).data];
        }""", self.pixel(x, y))
        return [tuple(pixels[at:at + 3]) for at in range(0, len(pixels), 4)]

    def colour(self, x: float, y: float) -> tuple[int, ...]:
        """The lightest, to miss any hatching."""
        return max(self.colours(x, y), key=sum)

    def click(self, x: float, y: float) -> None:
        self.page.click("#view", position=self.pixel(x, y))
        self.settle()

    def press(self, key: str) -> None:
        self.page.keyboard.press(key)
        self.settle()

    def shown_position(self) -> list[float]:
        return [float(word) for word in self.page.inner_text("#position").removesuffix(" µm").split(",")]

    def position(self) -> list[float]:
        """The place in the middle of the view, as the page shows it."""
        self.settle()
        self.page.hover("#view", position={"x": 5, "y": 5})
        self.page.hover("#view")
        return self.shown_position()

    def table(self, id: str) -> list[list[str]]:
        return list(self.page.eval_on_selector_all(f"#{id} tr", "rows => rows.map(row => [...row.cells].map(it => it.textContent))"))

    def screenshot(self, name: str, full_page: bool = False) -> None:
        if folder := os.environ.get("SCREENSHOTS"):
            self.settle()
            self.page.screenshot(path=Path(folder, f"{name}.png"), full_page=full_page)
