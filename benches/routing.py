#!/usr/bin/env python3
"""Remake Huang and Wong's experiment, plot it, and time the router on 350 and 3,500 random nets, and on
one and ten copies of a placed design.

Needs ../shared for the deck, the net generator and the design. Exits 1 if ten times the random nets take
more than twenty times as long, or ten copies more than fifteen times.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from designs import DECK, GCD, LIBRARY, SHARED, copies

PERCENTAGES = [1, 4, 8, 16, 32, 64, 85]
NETS = 350
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 380, 64, 610, 30, 320


@dataclass
class Result:
    costs: list[float]
    """Of each routed net, on its worse layer."""
    nets: int
    budget: float | None
    mean_length: float
    seconds: float
    cpu_seconds: float
    mebibytes: float


def place(nets: int, seed: int, folder: Path) -> Path:
    path = folder / f"nets-{nets}.gds"
    generator = SHARED / "tools/place_nets.py"
    subprocess.run([sys.executable, generator, str(nets), path, "--seed", str(seed)], check=True)
    return path


def route(binary: str, layout: Path, budget: str) -> Result:
    inputs = [DECK, LIBRARY, "--def", layout] if layout.suffix == ".def" else [SHARED / "decks/routing.rule", layout]
    command = [binary, "route", *map(str, inputs)]
    command += ["-o", str(layout.with_name("routed.gds")), "--budget", budget, "--format", "json"]
    with tempfile.TemporaryFile() as report:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=report)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            sys.exit(f"psmdrc could not run: {' '.join(command)}")
        report.seek(0)
        nets = json.load(report)["cells"][0]["nets"]
    routed = [net for net in nets if net["routed"]]
    return Result(
        costs=[max(net["cost"].values()) for net in routed],
        nets=len(nets),
        budget=nets[0]["budget"],
        mean_length=sum(net["length"] for net in routed) / max(len(routed), 1),
        seconds=seconds,
        cpu_seconds=usage.ru_utime + usage.ru_stime,
        mebibytes=usage.ru_maxrss / 1024,
    )


def plot(series: list[tuple[str, str, list[int]]]) -> str:
    """An SVG line chart of (name, colour, nets at each budget)."""

    def x(index: int) -> float:
        return round(LEFT + 20 + (RIGHT - LEFT - 40) * index / (len(PERCENTAGES) - 1), 1)

    def y(nets: int) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * nets / NETS, 1)

    def text(across: float, down: float, words: object, more: str = "") -> str:
        return f'<text x="{across:g}" y="{down:g}"{more}>{words}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for nets in range(0, NETS + 1, 50):
        parts.append(f'<path d="M{LEFT} {y(nets)}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, y(nets) + 4, nets, ' text-anchor="end"'))
    parts += [text(x(i), BOTTOM + 20, f"{share}%") for i, share in enumerate(PERCENTAGES)]
    parts.append(text((LEFT + RIGHT) / 2, BOTTOM + 44, "budget, of the worst cost in plain routing"))
    parts.append(text(-(TOP + BOTTOM) / 2, 20, "nets within the budget", ' transform="rotate(-90)"'))
    for row, (name, colour, counts) in enumerate(series):
        points = " ".join(f"{x(i)},{y(nets)}" for i, nets in enumerate(counts))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        for i, nets in enumerate(counts):
            parts.append(f'<circle cx="{x(i)}" cy="{y(nets)}" r="3.5" fill="{colour}"/>')
            parts.append(text(x(i), y(nets) + (18 if row else -9), nets, f' fill="{colour}"'))
        parts.append(text(RIGHT, y(80) + 18 * row, name, f' fill="{colour}" text-anchor="end"'))
    frame = f'viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" font-family="sans-serif" font-size="13"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {frame} text-anchor="middle">'
    return "\n".join([opening, *parts, "</svg>\n"])


def experiment(binary: str, layout: Path) -> str:
    """Prints the table and returns the plot."""
    plain = route(binary, layout, "none")
    print(f"plain: {len(plain.costs)} nets, worst {max(plain.costs)} nm2, mean {plain.mean_length:.2f} um\n")
    print("| budget | nm2 | plain | psmdrc | mean length (um) |\n|---|---|---|---|---|")
    ignoring, minding = [], []
    for share in PERCENTAGES:
        result = route(binary, layout, f"{share}%")
        budget = result.budget or 0.0
        ignoring.append(sum(cost <= budget for cost in plain.costs))
        minding.append(len(result.costs))
        print(f"| {share}% | {budget:.0f} | {ignoring[-1]} | {minding[-1]} | {result.mean_length:.2f} |")
    return plot([("with the budget", "#1769aa", minding), ("plain routing", "#c62828", ignoring)])


def growth(binary: str, small: Path, large: Path, budgets: list[str]) -> float:
    """Prints the times, and returns their highest ratio."""
    print("\n| budget | nets | routed | seconds | CPU seconds | MiB |\n|---|---|---|---|---|---|")
    ratios = []
    for budget in budgets:
        results = [route(binary, layout, budget) for layout in (small, large)]
        for run in results:
            times = f"{run.seconds:.2f} | {run.cpu_seconds:.2f}"
            print(f"| {budget} | {run.nets} | {len(run.costs)} | {times} | {run.mebibytes:.0f} |")
        ratios.append(results[1].cpu_seconds / results[0].cpu_seconds)
    print(f"\nten times the nets take {ratios[0]:.1f} and {ratios[1]:.1f} times the CPU time")
    return max(ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("psmdrc")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--design-only", action="store_true", help="leave out the random nets")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        one, ten = Path(scratch, "one.def"), Path(scratch, "ten.def")
        one.write_text(copies(GCD.read_text(), 1, 1))
        ten.write_text(copies(GCD.read_text(), 5, 2))
        too_slow = growth(args.psmdrc, one, ten, ["none", "19000nm2"]) > 15
        if args.design_only:
            sys.exit(too_slow)
        small, large = (place(nets, args.seed, Path(scratch)) for nets in (NETS, 10 * NETS))
        chart = experiment(args.psmdrc, small)
        if args.plot:
            args.plot.write_text(chart)
        sys.exit(growth(args.psmdrc, small, large, ["8000nm2", "2000nm2"]) > 20 or too_slow)


if __name__ == "__main__":
    main()
