"""Other placed designs, made from the text of one in DEF whose cells are Nangate's."""

import random
import re
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
GCD = SHARED / "layouts/gcd.def"
LIBRARY = SHARED / "layouts/NangateOpenCellLibrary.gds"
DECK = Path(__file__).resolve().parents[1] / "decks/freepdk45/route.rule"
SITE = 380
# In the file's units, the periods of all tracks and rows together.
PERIODS = 10640, 2800


def section(text: str, name: str) -> str:
    return re.findall(rf"(?ms)^{name} \d+ ;\n(.*?)^END {name}", text)[0] or ""


def with_section(text: str, name: str, body: str) -> str:
    heading = f"{name} {body.count(';')} ;\n"
    return re.sub(rf"(?ms)^{name} \d+ ;\n.*?(?=^END {name})", lambda _: heading + body, text)


def unrouted(text: str) -> str:
    return with_section(text, "NETS", re.sub(r"\+ ROUTED[^;]*", "", section(text, "NETS")))


def copies(text: str, columns: int, rows: int) -> str:
    """Side by side, each with its own nets."""
    text = unrouted(text)
    die = re.findall(r"DIEAREA \( 0 0 \) \( (\d+) (\d+) \)", text)[0]
    across, up = (-(-int(side) // period) * period for side, period in zip(die, PERIODS, strict=True))

    def copy(name: str, number: int) -> str:
        def moved(found: re.Match[str]) -> str:
            return f"{found[1]}( {int(found[2]) + number % columns * across} {int(found[3]) + number // columns * up} )"

        body = re.sub(r"(- |\+ NET |\( PIN |\( (?=[A-Za-z_])(?!PIN ))", rf"\1c{number}.", section(text, name))
        before = "PLACED |FIXED " if name == "PINS" else ""
        return re.sub(rf"({before})\( (\d+) (\d+) \)", moved, body)

    result = re.sub(r"DIEAREA.*", f"DIEAREA ( 0 0 ) ( {columns * across} {rows * up} ) ;", text)
    for name in "COMPONENTS", "PINS", "SPECIALNETS", "NETS":
        result = with_section(result, name, "".join(copy(name, number) for number in range(columns * rows)))
    return result


def replaced(text: str, seed: int, reach: int, packed: bool = False) -> str:
    """The cells of each row in another order, up to about `reach` sites away, and flipped at random.

    If `packed`, the fillers go to the ends of the rows.
    """
    lef = (SHARED / "layouts/NangateOpenCellLibrary.lef").read_text()
    widths = {name: round(2000 * float(width)) for name, width in re.findall(r"(?s)MACRO (\S+).*?SIZE ([\d.]+)", lef)}
    rng, lines = random.Random(seed), []
    cells = re.findall(r"- (\S+) (\S+) .*\( (\d+) (\d+) \) (\w+) ;", section(text, "COMPONENTS"))
    for y in sorted({cell[3] for cell in cells}):
        row = [cell for cell in cells if cell[3] == y]
        x = min(int(cell[2]) for cell in row)
        middle = (x + max(int(cell[2]) for cell in row)) / 2
        places = {cell: int(cell[2]) + rng.uniform(-reach, reach) * SITE for cell in row}
        places |= {cell: (places[cell] - middle) * 1e9 for cell in row if packed and cell[1].startswith("FILL")}
        for name, master, _, _, turn in sorted(row, key=places.__getitem__):
            flipped = rng.choice(["N", "FN"] if turn in ("N", "FN") else ["FS", "S"])
            lines.append(f"    - {name} {master} + PLACED ( {x} {y} ) {flipped} ;\n")
            x += widths[master]
    return with_section(unrouted(text), "COMPONENTS", "".join(lines))
