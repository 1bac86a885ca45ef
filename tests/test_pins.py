"""The pinned environment suits every Python that the project names."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path

import check_python
import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST = PROJECT["requires-python"].removeprefix(">=") + ".0"


def listed(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


SYSTEMS = {
    "Linux": {"sys_platform": "linux", "platform_machine": "x86_64", "os_name": "posix"},
    "Arm Mac": {"sys_platform": "darwin", "platform_machine": "arm64", "os_name": "posix"},
    "Intel Mac": {"sys_platform": "darwin", "platform_machine": "x86_64", "os_name": "posix"},
    "Windows": {"sys_platform": "win32", "platform_machine": "AMD64", "os_name": "nt"},
}
ALL_PINS = listed(ROOT / "requirements.txt")


def machine(python, system):
    return SYSTEMS[system] | {"python_version": python, "python_full_version": f"{python}.0"}


def that_apply(requirements, environment):
    return [one for one in requirements if not one.marker or one.marker.evaluate(environment)]


def pins(environment):
    return {
        canonicalize_name(pin.name): str(pin.specifier).removeprefix("==")
        for pin in that_apply(ALL_PINS, environment)
    }


def test_the_readme_and_the_package_name_the_supported_pythons():
    first, last = check_python.SUPPORTED[0], check_python.SUPPORTED[-1]
    readme = (ROOT / "README.md").read_text("utf-8")
    assert set(re.findall(r"Python (3\.\d+) to (3\.\d+)", readme)) == {(first, last)}
    assert f"{first}.0" == OLDEST


@pytest.mark.parametrize("python", ["3.10", "3.16", "PyPy 3.11", "free-threaded 3.14"])
def test_another_python_is_told_which_ones_work(python):
    assert "Python 3.11 to 3.15" in check_python.advice(python)
    assert f"This Python is {python}." in check_python.advice(python)


@pytest.mark.parametrize(("version", "status"), [("3.15.1", 0), ("3.16.0", 1)])
def test_the_check_of_python_fails_only_for_another_python(version, status):
    code = f"""
import platform, runpy
platform.python_version_tuple = lambda: {version!r}.split(".")
runpy.run_path({check_python.__file__!r}, run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, "make book PYTHON=" in done.stderr) == (status, bool(status))


def test_an_intel_mac_alone_goes_without_numba():
    assert [name for name in SYSTEMS if "numba" not in pins(machine("3.15", name))] == ["Intel Mac"]


def test_every_installed_pin_admits_the_oldest_python():
    oldest = pins({"python_version": OLDEST.removesuffix(".0"), "python_full_version": OLDEST})
    allowed = {
        package.name: SpecifierSet(package.metadata.get("Requires-Python") or "")
        for package in distributions()
        if oldest.get(canonicalize_name(package.name)) == package.version
    }
    if not allowed:
        pytest.skip("this is not the pinned environment")
    assert [name for name, versions in allowed.items() if OLDEST not in versions] == []


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("python", check_python.SUPPORTED)
def test_everything_asked_for_is_pinned_within_its_bounds(python, system):
    lines = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["notebooks"]
    asked = [Requirement(line) for line in lines]
    asked += [one for path in (ROOT / "requirements").iterdir() for one in listed(path)]
    pinned = pins(machine(python, system))
    if "numba" in pinned:
        asked += [Requirement(line) for line in PROJECT["optional-dependencies"]["fast"]]
    for one in that_apply(asked, machine(python, system)):
        pin = pinned.get(canonicalize_name(one.name))
        assert pin and pin in one.specifier, f"{one} is not pinned: run `make pins`"
