"""tools/preview.py, which authors run on one chapter."""

import re
import subprocess
import sys

from tests.browser.site import HERE

ROOT = HERE.parents[1]


def test_a_chapter_is_built_counted_and_photographed(chromium_path):
    command = [sys.executable, ROOT / "tools" / "preview.py", "index"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.search(r"^\d{3,4} words before the exercises", done.stdout, re.MULTILINE)
    screens = [line for line in done.stdout.splitlines() if line.endswith(".png")]
    assert screens and all((ROOT / screen).stat().st_size > 10_000 for screen in screens)
