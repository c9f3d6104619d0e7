#!/usr/bin/env python3
"""KLayout must load the marker file, and find in it the JSON report's violations, places and cycles."""
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from klayout import db, rdb

ROOT = Path(__file__).resolve().parents[2]
NANGATE = ROOT.parent / "shared/layouts/NangateOpenCellLibrary.gds"
ODD_NAMES = ["</script>", "a&b", "../x", "a:b", "it's", 'q"\\', "a.b c"]


def rounded(*numbers: float) -> tuple[float, ...]:
    return tuple(round(number, 5) for number in numbers)


def compare(binary: str, deck: Path, layout: Path, folder: Path) -> bool:
    markers = folder / "markers.lyrdb"
    command = [binary, "check", str(deck), str(layout), "--format", "json", "--markers", str(markers)]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    wanted = Counter(
        (cell["name"], found["rule"], rounded(*found["at"]), len(found.get("cycle", [])),
         f"{found['code']}: {found['message']}")
        for cell in report["cells"] for found in cell["violations"])
    database = rdb.ReportDatabase("")
    database.load(str(markers))
    loaded: Counter[tuple[str, str, tuple[float, ...], int, str]] = Counter()
    for item in database.each_item():
        values = list(item.each_value())
        box = values[0].box()
        gaps = sum(value.path().num_points() - 1 for value in values if value.is_path())
        text = next(value.string() for value in values if value.is_string())
        cell, rule = database.cell_by_id(item.cell_id()), database.category_by_id(item.category_id())
        loaded[cell.name(), rule.name(), rounded(box.left, box.bottom, box.right, box.top), gaps, text] += 1
    rules = {rule["name"] for rule in report["cells"][0]["checks"] + report["cells"][0]["graphs"]}
    categories = {category.name() for category in database.each_category()}
    print(f"{layout.name}: {loaded.total()} markers of {wanted.total()}, {len(categories)} categories")
    for difference in list((wanted - loaded) + (loaded - wanted))[:5]:
        print("  differs:", difference)
    return loaded == wanted and categories == rules and any(key[3] for key in wanted)


def oddly_named(folder: Path) -> tuple[Path, Path]:
    layout = db.Layout()
    for name in ODD_NAMES:
        shapes = layout.create_cell(name).shapes(layout.layer(1, 0))
        for x, y in [(0, 0), (170, 0), (85, 175)]:
            shapes.insert(db.Box(x, y, x + 100, y + 100))
    layout.write(str(folder / "names.gds"))
    (folder / "names.rule").write_text(
        "check 1.a-b: space(1/0) >= 80nm \"it's <a&b>\"\n"
        "double-patterning DP on 1/0 { b = 65nm, B = 90nm, masks = [1/1, 1/2] }\n")
    return folder / "names.rule", folder / "names.gds"


def main(binary: str) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = [(ROOT / "decks/freepdk45/freepdk45.rule", NANGATE), oddly_named(folder)]
        agreements = [compare(binary, deck, layout, folder) for deck, layout in cases]
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
