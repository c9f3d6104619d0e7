#!/usr/bin/env python3
"""Time psmdrc beside KLayout, with peak memory and the time of each pass, and print Markdown tables.

Needs ../shared and its requirements. Inputs are generated once, into target/bench.
"""
import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SHARED = HERE.parent.parent / "shared"
RAM32 = SHARED / "layouts/RAM32_1RW1R.gds.gz"
# A virtual machine may take freed memory back after two seconds, and is then slow to give it out again.
# Without a pause, a small run would reuse the pages of the one before it, and a large run could not.
PAUSE = 3
# The pause weighs on a run of fewer seconds than this.
BRIEF = 3
Row = list[str]
CHECKS = """layer drawn = 1/0
check W: width(drawn) >= 65nm
check S: space(drawn) >= 65nm
check A: area(drawn) >= 4000nm2
"""
# A title, `B` in nanometres, and the name and size of a layout of awkward.py.
AWKWARD = [
    ("a mesh that is one polygon with 100,000 holes", 90, "mesh", 100_000),
    ("a million contacts", 90, "contacts", 1_000_000),
    ("a million contacts whose diagonals conflict too", 130, "contacts", 1_000_000),
    ("100,000 tiny top cells", 90, "tiny_cells", 100_000),
    ("hierarchy 1,000 deep", 90, "deep", 1_000),
]


@dataclass
class Timing:
    seconds: float
    cpu_seconds: float
    mebibytes: float
    # Only the end: a child's peak memory counts this process's own, which must stay small.
    stdout: str
    digest: bytes
    stderr: str

    def passes(self) -> str:
        lines = (line.split(None, 2) for line in self.stderr.splitlines())
        return ", ".join(f"{name} {float(seconds):.2f}" for seconds, _, name in lines)

    def proof(self) -> str:
        return "not proved" if "not proved" in self.stdout else "optimal" if "optimal" in self.stdout else ""


def timed(command: list[object], patience: float = 3600) -> Timing | None:
    """None if the command takes longer than `patience` seconds."""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile("w+") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=stdout, stderr=stderr)
        alarm = threading.Timer(patience, process.kill)
        alarm.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        alarm.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        digest = hashlib.file_digest(stdout, "sha256").digest()
        stdout.seek(max(0, stdout.tell() - 4096))
        ending = stdout.read().decode(errors="replace")
        timing = Timing(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, ending, digest, stderr.read())
    if seconds >= patience:
        return None
    if process.returncode not in (0, 1) or "Traceback" in timing.stderr:
        sys.exit(f"{command} failed: {timing.stderr}")
    return timing


def median(runs: list[Timing]) -> Timing:
    return sorted(runs, key=lambda run: run.seconds)[(len(runs) - 1) // 2]


class Bench:
    def __init__(self, binary: Path, inputs: Path, repeats: int) -> None:
        self.binary, self.inputs, self.repeats = binary, inputs, repeats

    def rows(self, cells: int, flat: bool = False) -> Path:
        path = self.inputs / f"{'flat' if flat else 'rows'}{cells}.gds"
        if not path.exists():
            flags = ["--flat", "--keep", "11/0"] if flat else []
            subprocess.run([sys.executable, SHARED / "tools/place_rows.py", str(cells), path, *flags], check=True)
        return path

    def once(self, deck: str | Path, layout: Path, *flags: object, pause: float = PAUSE) -> Timing:
        deck = SHARED / f"decks/{deck}.rule" if isinstance(deck, str) else deck
        time.sleep(pause)
        return timed([self.binary, "check", deck, layout, "--timings", *flags]) or sys.exit(f"{deck} did not end")

    def psmdrc(self, deck: str | Path, layout: Path, *flags: object, pause: float = PAUSE) -> Timing:
        return median([self.once(deck, layout, *flags, pause=pause) for _ in range(self.repeats)])

    def beside(self, name: str, ours: Timing, peer: list[object], modes: tuple[str, ...] = ("tiled", "deep", "flat")) -> Row:
        """KLayout's quickest mode. A mode is stopped once it is slower than one before it."""
        best, best_mode = 3600.0, ""
        for mode in modes:
            if run := timed([sys.executable, *peer, "--mode", mode], best):
                best, best_mode = run.seconds, mode
        figures = [f"{best:.2f} ({best_mode})", f"{ours.seconds:.2f}", f"{best / ours.seconds:.1f}", f"{ours.mebibytes:.0f}"]
        return [name, *figures, ours.proof(), ours.passes()]

    def peer(self) -> Iterator[Row]:
        yield ["input", "KLayout, s", "psmdrc, s", "times faster", "MiB", "colouring", "passes, s", "after a pause, s"]
        for name, deck, layout, layer, distance in [
            ("100,000 placed cells, flat metal 1", "nangate.metal1", self.rows(100_000, flat=True), "11/0", 90),
            ("the same, hierarchical", "nangate.metal1", self.rows(100_000), "11/0", 90),
            ("RAM32_1RW1R, met1", "sky130.met1", RAM32, "68/20", 280),
            ("RAM32_1RW1R, poly", "sky130.poly", RAM32, "66/20", 300),
        ]:
            # KLayout's runs follow no pause, so neither do those that they are compared with.
            paused, ours = self.psmdrc(deck, layout), self.psmdrc(deck, layout, pause=0)
            yield [*self.beside(name, ours, [SHARED / "tools/klayout_baseline.py", layout, layer, distance]), f"{paused.seconds:.2f}"]
        layout = self.rows(100_000)
        yield self.beside("six basic rules, 100,000 placed cells", self.psmdrc("nangate.tight", layout), [HERE / "klayout_tight.py", layout])

    def whole_deck(self) -> Iterator[Row]:
        yield ["input", "KLayout, s", "psmdrc, s", "times faster", "MiB"]
        modes: tuple[str, ...] = ("deep", "flat")
        for cells in 10_000, 100_000:
            ours = self.psmdrc(HERE.parent / "decks/freepdk45/drc.rule", layout := self.rows(cells))
            yield (row := self.beside(f"{cells:,} placed cells", ours, [HERE / "klayout_freepdk45.py", layout], modes)[:5])
            # The larger run takes minutes, so it tries only the mode that won.
            modes = tuple(mode for mode in modes if mode in row[1])

    def scale(self) -> Iterator[Row]:
        """The cases take turns, so that a slow spell of the machine falls on all of them."""
        yield ["run", "s", "times the first", "MiB", "colouring", "passes, s"]
        layout, masks, plain = self.rows(100_000), self.inputs / "masks.gds", "nangate.metal1"
        cases: dict[str, tuple[str, Path, list[object]]] = {
            "100,000 placed cells, two threads": (plain, layout, []),
            "on one thread": (plain, layout, ["--threads", 1]),
            "with stitches, 10,000 placed cells": ("nangate.stitch", self.rows(10_000), []),
            "bright field with widening, 10,000 placed cells": ("nangate.bright-widen", self.rows(10_000), []),
        }
        turns = [[self.once(deck, path, *flags) for deck, path, flags in cases.values()] for _ in range(self.repeats)]
        medians = [median(list(runs)) for runs in zip(*turns, strict=True)]
        for name, run in zip(cases, medians, strict=True):
            ratio = f"{run.seconds / medians[0].seconds:.2f}"
            yield [name, f"{run.seconds:.2f}", ratio, f"{run.mebibytes:.0f}", run.proof(), run.passes()]
        digests = set()
        for threads in (1, 2):
            run = self.psmdrc("nangate.stitch", self.rows(10_000), "--masks", masks, "--format", "json", "--threads", threads)
            with masks.open("rb") as written:
                digests.add(run.digest + hashlib.file_digest(written, "sha256").digest())
        if len(digests) > 1:
            sys.exit("the thread count changed the output")

    def chips(self) -> Iterator[Row]:
        yield ["run", "s", "MiB", "colouring", "passes, s", "without the pause, s"]
        array, blocks, plain = self.inputs / "array.gds", self.inputs / "blocks.gds", "nangate.metal1"
        for arguments in (SHARED / "layouts/NangateOpenCellLibrary.gds", "AOI22_X1", "1024", array), (self.rows(10_000), "TOP", "10", blocks):
            subprocess.run([sys.executable, HERE / "cell_array.py", *arguments], check=True)
        checks = self.inputs / "checks.rule"
        checks.write_text("check W: width(11/0) >= 70nm\ncheck S: space(11/0) >= 70nm\n")
        cases: list[tuple[str, str | Path, Callable[[], Path], list[object]]] = [
            ("10,000 placed cells", plain, lambda: self.rows(10_000), []),
            ("a 1024 × 1024 array of one cell", plain, lambda: array, []),
            ("its width and space", checks, lambda: array, []),
            ("100,000 placed cells", plain, lambda: self.rows(100_000), []),
            ("with the JSON report", plain, lambda: self.rows(100_000), ["--format", "json"]),
            ("with stitches", "nangate.stitch", lambda: self.rows(100_000), []),
            ("a million", plain, lambda: self.rows(1_000_000), []),
            ("a million, as 10 × 10 blocks of 10,000", plain, lambda: blocks, []),
            ("ten million", plain, lambda: self.rows(10_000_000), []),
        ]
        for name, deck, layout, flags in cases:
            run = self.psmdrc(deck, layout(), *flags)
            at_once = f"{self.psmdrc(deck, layout(), *flags, pause=0).seconds:.2f}" if run.seconds < BRIEF else ""
            yield [name, f"{run.seconds:.2f}", f"{run.mebibytes:.0f}", run.proof(), run.passes(), at_once]

    def slurm(self) -> Iterator[Row]:
        """Needs a Slurm whose nodes see the inputs."""
        yield ["placed cells", "one process, s", "the joining job, s", "its share", "its passes, s"]
        for cells in 1_000_000, 10_000_000:
            alone = self.once("nangate.metal1", self.rows(cells))
            with tempfile.TemporaryDirectory(dir=self.inputs) as work:
                shared = self.once("nangate.metal1", self.rows(cells), "--slurm", 2, "--work", work)
            if shared.digest != alone.digest:
                sys.exit("Slurm changed the report")
            shared.stderr = "\n".join(line for line in shared.stderr.splitlines() if " s  " in line and "tasks" not in line)
            join = sum(float(line.split()[0]) for line in shared.stderr.splitlines())
            yield [f"{cells:,}", f"{alone.seconds:.2f}", f"{join:.2f}", f"{join / alone.seconds:.0%}", shared.passes()]

    def proofs(self) -> Iterator[Row]:
        yield ["run", "10,000 placed cells, s", "100,000, s", "MiB"]
        masks, proof, design = (self.inputs / name for name in ("masks.gds", "proof.json", "design.gds"))
        cases: list[tuple[str, list[object]]] = [
            ("check", []),
            ("check", ["--masks", masks]),
            ("check", ["-o", design]),
            ("check", ["--certificate", proof]),
            ("verify", [masks]),
            ("verify", [masks, "--certificate", proof]),
        ]

        def measured(layout: Path) -> list[Timing]:
            def run(command: str, flags: list[object]) -> Timing:
                return timed([self.binary, command, SHARED / "decks/nangate.metal1.rule", layout, *flags]) or sys.exit(command)

            turns = [[run(*case) for case in cases] for _ in range(self.repeats)]
            return [median(list(runs)) for runs in zip(*turns, strict=True)]

        for (command, flags), small, large in zip(cases, measured(self.rows(10_000)), measured(self.rows(100_000)), strict=True):
            name = " ".join([command, *(flag for flag in flags if isinstance(flag, str))])
            yield [f"`{name}`", f"{small.seconds:.2f}", f"{large.seconds:.2f}", f"{large.mebibytes:.0f}"]

    def drawn(self, draw: str, count: int) -> Path:
        path = self.inputs / f"{draw}{count}.gds"
        if not path.exists():
            subprocess.run([sys.executable, HERE / "awkward.py", draw, str(count), path], check=True)
        return path

    def three_masks(self) -> Iterator[Row]:
        yield ["input", "two masks, s", "three, s", "CPU s", "MiB", "three masks' result"]
        deck = self.inputs / "masks.rule"
        stitches = "fix stitch {{ cost = 1, overlap = {}nm, width = {}nm }}, fix space {{ cost = 100 }}".format
        for name, layout, layer, spaces, fixes in [
            ("1,000 placed cells", self.rows(1000), "11/0", (90, 135), "fix space"),
            ("100,000 placed cells", self.rows(100_000), "11/0", (90, 135), "fix space"),
            ("10,000 with stitches", self.rows(10_000), "11/0", (90, 135), stitches(20, 65)),
            ("100,000 with stitches", self.rows(100_000), "11/0", (90, 135), stitches(20, 65)),
            ("80,000 random wires with stitches", self.drawn("random_logic", 80_000), "1/0", (120, 120), stitches(10, 30)),
        ]:
            runs = []
            for space, masks in zip(spaces, ("1/1, 1/2", "1/1, 1/2, 1/3"), strict=True):
                deck.write_text(f"multi-patterning G on {layer} {{ b = 10nm, B = {space}nm, masks = [{masks}], {fixes} }}")
                runs.append(self.psmdrc(deck, layout))
            two, three = runs
            result = " ".join(next(line for line in reversed(three.stdout.splitlines()) if line.startswith("G ")).split()[1:])
            yield [name, f"{two.seconds:.2f}", f"{three.seconds:.2f}", f"{three.cpu_seconds:.2f}", f"{three.mebibytes:.0f}", result]

    def awkward(self) -> Iterator[Row]:
        yield ["input", "s", "MiB", "s at a quarter of the size", "colouring"]
        deck = self.inputs / "awkward.rule"
        for name, space, draw, size in AWKWARD:
            deck.write_text(f"{CHECKS}double-patterning DP on drawn {{ b = 65nm, B = {space}nm, masks = [1/1, 1/2], fix space }}")
            whole, quarter = (self.psmdrc(deck, self.drawn(draw, count)) for count in (size, size // 4))
            yield [name, f"{whole.seconds:.2f}", f"{whole.mebibytes:.0f}", f"{quarter.seconds:.2f}", whole.proof()]


TABLES: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "peer": Bench.peer,
    "whole-deck": Bench.whole_deck,
    "scale": Bench.scale,
    "chips": Bench.chips,
    "slurm": Bench.slurm,
    "proofs": Bench.proofs,
    "three-masks": Bench.three_masks,
    "awkward": Bench.awkward,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("psmdrc", type=Path)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=[it for it in TABLES if it != "slurm"])
    parser.add_argument("--inputs", type=Path, default=HERE.parent / "target/bench")
    parser.add_argument("--repeats", type=int, default=5, help="runs of psmdrc, of which the median counts")
    args = parser.parse_args()
    args.inputs.mkdir(parents=True, exist_ok=True)
    bench = Bench(args.psmdrc.resolve(), args.inputs, args.repeats)
    for table in args.tables:
        for index, row in enumerate(TABLES[table](bench)):
            print("|", " | ".join(row), "|", flush=True)
            if index == 0:
                print("|" + "---|" * len(row))
        print()


if __name__ == "__main__":
    main()
