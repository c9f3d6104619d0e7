#!/usr/bin/env python3
"""Use the language server from headless Neovim, set up as editors/ says, and type-check the VS Code extension.

usage: editors.py PSMDRC, with nvim (0.11 or later) and npm on the path
"""
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
EDITORS = HERE.parents[1] / "editors"
FILES = {
    "layers.rule": "layer metal = 1/0\nlet least = 0.065um\n",
    "deck.rule": 'include "layers.rule"\nlet notes=["😀µ",leest]\ncheck W: width(metal) >= 65nm\n',
}


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory(prefix="a pdk é ") as folder:
        for name, text in FILES.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        path = f"{Path(binary).resolve().parent}{os.pathsep}{os.environ['PATH']}"
        nvim = ["nvim", "--headless", "-n", "-i", "NONE", "-u", EDITORS / "psmdrc.lua", "-l", HERE / "editors.lua"]
        subprocess.run(nvim, cwd=folder, env={**os.environ, "PATH": path, "XDG_STATE_HOME": folder}, check=True, timeout=300)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(EDITORS, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("node_modules"))
        for words in (["install", "--no-audit", "--no-fund"], ["run", "check"]):
            subprocess.run(["npm", *words], cwd=folder, check=True)


if __name__ == "__main__":
    main(sys.argv[1])
