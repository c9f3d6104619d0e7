#!/usr/bin/env python3
"""Seeded random layouts go from KLayout and gdstk through psmdrc and back, and must come out the same.

usage: oasis.py PSMDRC [SEEDS]
"""
import json
import math
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from random import Random

import gdstk
from klayout import db

# `check -o` converts a layout. The masks of its one graph are left out of the comparison.
CONVERT = "double-patterning G on 50/0 { b = 1nm, B = 2nm, masks = [51/0, 51/1] }\n"
JUDGE = """check W: width(1/0) >= 60nm
check S: separation(1/0, 2/0) >= 80nm
double-patterning G on 1/0 { b = 5nm, B = 100nm, masks = [51/0, 51/1], fix space }
"""
Contents = set[tuple[str, ...]]


def contents(path: Path) -> Contents:
    """Each element as KLayout reads it, with repetitions and arrays taken apart."""
    layout, found = db.Layout(), set()
    layout.read(str(path))
    for cell in layout.each_cell():
        found.add((cell.name, f"{layout.dbu:.9f}"))
        for layer in layout.layer_infos():
            for shape in cell.each_shape(layout.layer(layer)) if layer.layer != 51 else []:
                drawn = (shape.text_string, shape.text_pos) if shape.is_text() else [db.Polygon(list(shape.polygon.each_point_hull()))]
                found.add((cell.name, str(layer), *map(str, drawn), str(shape.property(5))))
        for instance in cell.each_inst():
            for member in instance.cell_inst.each_cplx_trans():
                found.add((cell.name, instance.cell.name, str(member), str(instance.property(5))))
    return found


def outline(random: Random) -> list[tuple[int, int]]:
    w, h, a, b = random.randrange(90, 200), random.randrange(20, 40), random.randrange(30), random.randrange(30)
    a, b = random.choice([(a, b), (h, h), (0, h), (h, 0)])
    points = random.choice([
        [(0, 0), (w, 0), (w, h), (0, h)],
        [(0, 0), (h, 0), (h, h), (0, h)],
        [(0, 0), (w, 0), (w - b, h), (a, h)],
        [(a, 0), (w, 0), (w - b, h), (0, h)],
        [(0, 0), (2 * h, 0), (h, h)],
        [(0, 0), (w, 0), (w, h), (h, h), (h, w), (0, w)],
        [(0, 0), (w, 0), (w + h, h), (w + h, w), (h, w), (0, w - h)],
        [(0, 0), (w, a), (w + b, w), (h, 2 * w), (-a, w)],
    ])
    for _ in range(random.randrange(4)):
        points = [(-y, x) for x, y in points]
    return points


def repetition(random: Random) -> gdstk.Repetition | None:
    def far() -> int:
        return random.randrange(25, 90) * 10

    columns, rows = random.randint(2, 9), random.randint(1, 3)
    return random.choice([
        None,
        None,
        gdstk.Repetition(columns, rows, spacing=(far(), far())),
        gdstk.Repetition(1, columns, spacing=(far(), far())),
        gdstk.Repetition(columns, rows, v1=(far(), -far()), v2=(far(), far())),
        gdstk.Repetition(x_offsets=[far(), 1000 + far()]),
        gdstk.Repetition(y_offsets=[far(), 1000 + far()]),
        gdstk.Repetition(offsets=[(far(), -far()), (-far(), far())]),
    ])


def element(random: Random, below: list[gdstk.Cell]) -> gdstk.Polygon | gdstk.FlexPath | gdstk.Label | gdstk.Reference:
    x, y, layer = random.randrange(-9000, 9000), random.randrange(-9000, 9000), random.choice([1, 2, 300])
    kind = random.choice(["polygon"] * 4 + ["path", "label"] + ["reference"] * bool(below))
    if kind == "polygon":
        return gdstk.Polygon([(x + dx, y + dy) for dx, dy in outline(random)], layer, random.choice([0, 0, 7]))
    if kind == "path":
        points = [(x, y), (x + 300, y), (x + random.choice([300, 500, 437]), y + 200)]
        ends = random.choice(["flush", "extended", (11, 0), (-4, 30)])
        return gdstk.FlexPath(points, 2 * random.randint(10, 40), ends=ends, simple_path=True, layer=layer)
    if kind == "label":
        return gdstk.Label(random.choice(["VDD", "a b", "Q[3]"]), (x, y), layer=layer, texttype=random.choice([0, 9]))
    degrees, magnification = random.choice([(0, 1), (90, 1), (180, 1), (270, 1), (30, 1), (0, 2.5)])
    return gdstk.Reference(random.choice(below), (x, y), math.radians(degrees), magnification, random.random() < 0.5)


def random_library(random: Random) -> gdstk.Library:
    library = gdstk.Library(unit=1e-9, precision=1e-9)
    for name in "LEAF", "OTHER", "TOP":
        below, cell = library.cells if name == "TOP" else [], library.new_cell(name)
        for _ in range(25 if below else 6):
            drawn = element(random, below)
            drawn.repetition = repetition(random)
            if random.random() < 0.3:
                drawn.set_gds_property(5, random.choice(["net1", "other"]))
            cell.add(drawn)
    cell.add(gdstk.rectangle((0, 0), (9, 9), layer=50), *map(gdstk.Reference, below))
    return library


def numbers(*values: int) -> bytes:
    def one(value: int) -> bytes:
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + one(value >> 7)

    return b"".join(map(one, values))


def rare_records(random: Random) -> bytes:
    """What neither tool writes on demand: every trapezoid, point list and repetition, leaning on modal variables."""
    def some(count: int) -> list[int]:
        return [random.randrange(2, 60) for _ in range(count)]

    def deltas(count: int) -> list[int]:
        return [n for a in some(count) for n in random.choice([[2 * a + 16], [2 * a + 1, *some(1)]])]

    repetitions = [[1, 1, 0, *some(2)], [0], [2, 1, *some(1)], [3, 0, *some(1)], [4, 1, *some(2)], [5, 1, *some(3)], [6, 0, *some(1)],
                   [7, 0, *some(2)], [8, 0, 1, *deltas(2)], [9, 1, *deltas(1)], [10, 1, *deltas(2)], [11, 1, 3, *deltas(2)]]
    # Each is a record's number, its bits, and the fields before its place.
    shapes = [(27, 0x20, some(1)), (27, 0, [])]
    for kind in range(26):
        short, long = random.randint(5, 40), random.randint(80, 200)
        sizes = (0x60, [short, long] if 8 <= kind < 16 else [long, short]) if kind < 16 or kind == 24 else (0x20 if kind in (20, 21) else 0x40, [short])
        shapes += [(26, 0x80 | sizes[0], [kind, *sizes[1]]), (26, 0, []), (20, 0, [])]
    shapes += [(kind, 0x60 | upright, [70, 80, *some(2 if kind == 23 else 1)]) for kind in (23, 24, 25) for upright in (0, 0x80)]
    for points in [0, 2, *some(2)], [1, 2, *some(2)], [4, 2, 200 << 4, 401, 90], [5, 2, 200 << 4, 401, 90], [3, 2, 400, 404], [2, 3, 200, 161, 202]:
        shapes += [(21, 0x20, points), (21, 0, []), (22, 0xE0, [4, 0b1110, *some(1), *points]), (22, 0x40, [3])]
    body = numbers(20, 0x63, 50, 0, 9, 9, 20, 0x03, 1, 0)
    for index, (kind, bits, fields) in enumerate(shapes):
        body += bytes([random.choice([0, 15, 16]), kind, bits | 0x1C]) + numbers(*fields, *some(2), *repetitions[index % 12])
    packed = zlib.compress(body, wbits=-15)
    start = b"%SEMI-OASIS\r\n\x01\x031.0" + numbers(0, 2000) + bytes(13) + b"\x0e\x03TOP"
    return start + numbers(34, 0, len(body), len(packed)) + packed + numbers(2, 252) + bytes(253)


def faults(binary: Path, seed: int, folder: Path) -> Iterator[str]:
    def check(deck: str, layout: Path, *flags: str | Path) -> object:
        (folder / "deck").write_text(deck)
        done = subprocess.run([binary, "check", folder / "deck", layout, "--format", "json", *flags], capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            raise SystemExit(f"seed {seed}: {done.stderr}")
        return json.loads(done.stdout)["cells"]

    def compare(what: str, wanted: Contents, path: Path) -> Iterator[str]:
        found = contents(path)
        if found != wanted or len(wanted) < 50:
            yield f"{what}: lacks {sorted(wanted - found)[:2]}, adds {sorted(found - wanted)[:2]}"

    random = Random(seed)
    drawn, by_gdstk, by_klayout, rare = (folder / name for name in ("drawn.gds", "gdstk.oas", "klayout.oas", "rare.oas"))
    library = random_library(random)
    library.write_gds(drawn)
    library.write_oas(by_gdstk, compression_level=6 * (seed % 2), standard_properties=seed % 4 < 2, validation=[None, "crc32", "checksum32"][seed % 3])
    layout, options = db.Layout(), db.SaveLayoutOptions()
    layout.read(str(drawn))
    options.format, options.oasis_compression_level = "OASIS", [0, 2, 10][seed % 3]
    options.oasis_write_cblocks, options.oasis_strict_mode = seed % 2 == 0, seed % 4 < 2
    layout.write(str(by_klayout), options)
    rare.write_bytes(rare_records(random))

    for source in drawn, by_gdstk, by_klayout, rare:
        wanted = contents(source)
        for output in folder / "out.gds", folder / "out.oas":
            check(CONVERT, source, "-o", output)
            yield from compare(f"{source.name} to {output.name}", wanted, output)
        if gdstk.oas_validate(output)[0] is not True:
            yield f"{source.name}: gdstk finds the signature wrong"
        # gdstk has polygons of its own for circles.
        if source != rare:
            gdstk.read_oas(output).write_gds(folder / "back.gds")
            yield from compare(f"{source.name} to {output.name}, read by gdstk", wanted, folder / "back.gds")
    if not check(JUDGE, drawn) == check(JUDGE, by_klayout) == check(JUDGE, by_gdstk):
        yield "the reports differ"


def main(binary: str, seeds: str = "12") -> int:
    with tempfile.TemporaryDirectory() as folder:
        found = [f"seed {seed}, {fault}" for seed in range(int(seeds)) for fault in faults(Path(binary), seed, Path(folder))]
    print(*found[:10], f"{seeds} seeds, {len(found)} differences", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
