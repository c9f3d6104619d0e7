#!/usr/bin/env python3
"""PyYAML, which reads YAML 1.1, must find in the YAML report what the JSON report holds."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from klayout import db

NAMES = [*["NO", "y", "On", "~", "null", "1e400", "1_000", "0o7", "017", "0x1F", "0b1", "12:30", "1:2.5", "2001-01-01", ".inf", ".NaN", "=", "<<", "-", "?", "1.", "+.5"],
         "2001-1-1 1:02:03", "a: b", "a #b", "a\tb", "a\u202eb", "a\u0085b", '"a\\', "---"]


def main(binary: str) -> int:
    layout = db.Layout()
    # So fine a unit gives places such as 1e-7, which YAML 1.1 takes for text unless it has a point.
    layout.dbu = 1e-7
    for name in NAMES:
        layout.create_cell(name).shapes(layout.layer(1, 0)).insert(db.Box(1, 1, 50, 400))
    with tempfile.TemporaryDirectory() as folder:
        deck, drawn = Path(folder, "deck.rule"), Path(folder, "names.gds")
        deck.write_text('check off: width(1/0) >= 0.01nm "no"\n')
        layout.write(str(drawn))
        as_json, as_yaml = (
            subprocess.run([binary, "check", deck, drawn, "--format", name], stdout=subprocess.PIPE, check=False).stdout
            for name in ("json", "yaml"))
    report = json.loads(as_json)
    same = yaml.safe_load(as_yaml) == report and len(report["cells"]) == len(NAMES) and b"e-7" in as_json
    print(f"{len(report['cells'])} cells:", "the same data" if same else "the YAML differs")
    return 0 if same else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
