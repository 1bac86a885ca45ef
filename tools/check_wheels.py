"""Check that every pin has a wheel for every supported Python and system. It needs uv."""

import argparse
import os
import subprocess
import sys
from itertools import product

from check_python import SUPPORTED

SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Linux on Arm": "aarch64-manylinux_2_28",
    "macOS on Arm": "aarch64-apple-darwin",
    "macOS on Intel": "x86_64-apple-darwin",
    "Windows": "x86_64-pc-windows-msvc",
}
OLDEST_MACOS = "13.0"


def fault(pins: str, python: str, target: str) -> str:
    """Give uv's complaint, or nothing if wheels alone satisfy the pins."""
    command = [sys.executable, "-m", "uv", "pip", "compile", pins, "--quiet", "--no-deps"]
    command += ["--only-binary", ":all:", "--python-version", python, "--python-platform", target]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    return done.stderr if done.returncode else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pins", help="a requirements file")
    pins = parser.parse_args().pins
    for python, system in product(SUPPORTED, SYSTEMS):
        if complaint := fault(pins, python, SYSTEMS[system]):
            sys.exit(f"Python {python}, {system}: {complaint}See requirements/wheels.in.")
    print(f"Every pin has wheels for Python {', '.join(SUPPORTED)} on {', '.join(SYSTEMS)}.")


if __name__ == "__main__":
    main()
