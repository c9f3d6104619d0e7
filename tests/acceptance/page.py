#!/usr/bin/env python3
"""Drive the report page in headless Chromium, which must be on PATH.

Usage: page.py PSMDRC [TEST...]
If SCREENSHOTS names a folder, pictures of some steps are left there.
"""
import shutil
import sys
import tempfile
import time
import traceback
from pathlib import Path

from browser import Visit, basics, blocks, library, navigation, repairs
from playwright.sync_api import Error, sync_playwright

TESTS = {test.__name__: test for module in (basics, navigation, blocks, repairs, library) for test in module.TESTS}


def main(binary: str, names: list[str]) -> int:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        raise SystemExit("chromium is not on PATH")
    faults: list[str] = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        page = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        page.set_default_timeout(10_000)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: faults.append(message.text) if message.type == "error" else None)
        page.on("request", lambda request: None if request.is_navigation_request() else faults.append(request.url))
        for name in names or TESTS:
            start, known = time.perf_counter(), len(faults)
            page.set_viewport_size({"width": 1440, "height": 860})
            try:
                TESTS[name](Visit(binary, page, Path(folder)))
            except (AssertionError, Error):
                faults.append(traceback.format_exc())
            print(f"{name} ({time.perf_counter() - start:.1f} s):", *faults[known:] or ["ok"])
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
