#!/usr/bin/env python3
"""Build the wheel, install it outside the checkout, and use the shipped decks by name.

It is built in the profile of PSMDRC, so that cargo has little or nothing to do.

usage: pip_install.py PSMDRC
"""
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def main(binary: str) -> None:
    profile = Path(binary).resolve().parent.name.replace("debug", "dev")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, "-m", "maturin", "build", "--profile", profile, "--out", folder], cwd=ROOT, check=True)
        [wheel] = folder.glob("psmdrc-*.whl")
        venv.create(folder / "env")
        install = [sys.executable, "-m", "pip", "--python", folder / "env/bin/python", "install", "--quiet", "--no-index", wheel]
        subprocess.run(install, check=True)
        shutil.copy(ROOT / "examples/nand.gds", folder)
        (folder / "own.rule").write_text('include "@freepdk45/drc"\ncheck OWN: width(metal1) >= 1um\n')
        for words, code, text in [
            ("check @freepdk45/metal1 nand.gds", 1, "error[odd-cycle]: NAND2"),
            ("check @freepdk45/drc nand.gds --only metals", 0, "no errors in 1 cell"),
            ("check own.rule nand.gds", 1, "@freepdk45/drc.rule:"),
            ("test @sky130", 0, "passed: "),
            ("decks", 0, "@gf180/drc"),
        ]:
            done = subprocess.run(["env/bin/psmdrc", *words.split()], cwd=folder, env={}, capture_output=True, text=True, check=False)
            assert done.returncode == code and text in done.stdout, (words, done)
        print(f"{wheel.name}: installs, checks, and finds the shipped decks")


if __name__ == "__main__":
    main(sys.argv[1])
