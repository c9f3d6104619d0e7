#!/usr/bin/env python3
"""Go past each stated limit under a cap on memory and time, and expect a clear refusal.

usage: limits.py PSMDRC
"""
import gzip
import resource
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

MEMORY_BYTES, CPU_SECONDS = 1 << 30, 10
WIDTH = "check W: width(1/0) >= 65nm\n"
LIGHT = """optics lens { wavelength = 193nm, na = 0.5, pixel = 14nm, illumination = coherent }
check I: interference(1/0, lens) <= 100nm2
"""
# A name, the files, further flags, and what the refusal must say.
Case = tuple[str, dict[str, bytes], list[str], str]


def record(kind: int, body: bytes = b"") -> bytes:
    return struct.pack(">HH", len(body) + 4, kind) + body


def xy(*numbers: int) -> bytes:
    return record(0x1003, struct.pack(f">{len(numbers)}i", *numbers))


def box(left: int, right: int, top: int, layer: int = 1) -> bytes:
    corners = xy(left, 0, right, 0, right, top, left, top, left, 0)
    return record(0x0800) + record(0x0D02, struct.pack(">h", layer)) + corners + record(0x1100)


def square_array(name: bytes) -> bytes:
    counts = record(0x1302, struct.pack(">hh", 30_000, 30_000))
    return record(0x0B00) + record(0x1206, name) + counts + xy(0, 0, 30_000_000, 0, 0, 30_000_000) + record(0x1100)


def library(**cells: bytes) -> bytes:
    example = (Path(__file__).resolve().parents[2] / "examples/inverter.gds").read_bytes()
    heading = example[: example.index(b"\x00\x1c\x05\x02")]
    opened = (record(0x0502, bytes(24)) + record(0x0606, name.encode()) + body for name, body in cells.items())
    return heading + b"".join(cell + record(0x0700) for cell in opened) + record(0x0400)


def cases() -> Iterator[Case]:
    plain, deck = library(AA=box(0, 100, 100)), WIDTH.encode()
    yield "deck size", {"deck": deck + b"# padding\n" * 3_000_000, "gds": plain}, [], "MiB"
    yield "deck nesting", {"deck": b"let a = " + b"(" * 500_000 + b"1" + b")" * 500_000, "gds": plain}, [], "64"
    chain = {f"part{n}": f'include "part{n + 1}"\n'.encode() for n in range(2000)}
    yield "include depth", {"deck": b'include "part0"', **chain, "gds": plain}, [], "32"

    opened, unused = plain[:-8], gzip.compress(box(0, 100, 100, layer=2) * 100_000)
    yield "uncompressed size", {"deck": deck, "gds": gzip.compress(opened) + unused * 4000}, ["--max-bytes", "200000000"], "--max-bytes"
    yield "gigabytes of zeros", {"deck": deck, "gds": gzip.compress(bytes(1 << 24)) * 2000}, [], "not a GDSII or OASIS file"
    endless = gzip.compress(opened + record(0x0800)) + gzip.compress(xy(*[0] * 16_000) * 100) * 2000
    yield "one endless element", {"deck": deck, "gds": endless}, [], "an element is longer"
    used = gzip.compress(opened) + gzip.compress(box(0, 100, 100) * 100_000) * 4000
    yield "shapes in the file", {"deck": deck, "gds": used}, ["--max-shapes", "1000000"], "--max-shapes"
    nested = library(AA=box(0, 100, 100), BB=square_array(b"AA"), CC=square_array(b"BB"))
    yield "flattened shapes", {"deck": deck, "gds": nested}, [], "--max-shapes"
    start, end = b"%SEMI-OASIS\r\n\x01\x031.0\x00\xe8\x07\x01\x0e\x01A", b"\x02" + bytes(14)
    # A box 8,194 times each way, and then again and again with the same repetition.
    repeated = bytes([20, 0x67, 1, 0, 9, 9, 1, 0x80, 0x40, 0x80, 0x40, 20, 20]) + bytes([20, 0x04, 0]) * 100
    yield "OASIS repetitions", {"deck": deck, "gds": start + repeated + end}, [], "--max-shapes"
    yield "a CBLOCK's size", {"deck": deck, "gds": start + bytes([34, 0, *[0xFF] * 5, 1, 9]) + end}, [], "--max-bytes"
    plates = library(AA=box(0, 20_000_000, 20_000_000) + box(20_000_100, 40_000_000, 20_000_000))
    yield "imaging area", {"deck": LIGHT.encode(), "gds": plates}, [], "imaging area"


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def main() -> None:
    binary, failed = Path(sys.argv[1]).resolve(), 0
    for name, files, flags, cause in cases():
        with tempfile.TemporaryDirectory() as folder:
            for file, content in files.items():
                (Path(folder) / file).write_bytes(content)
            command = [str(binary), "check", "deck", "gds", "--threads", "2", *flags]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, preexec_fn=cap, check=False)
        refused = done.returncode == 2 and cause in done.stderr
        failed += not refused
        print("ok   " if refused else f"SHORT (exit {done.returncode})", f"{name}:", done.stderr.partition("\n")[0][:150])
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
