"""Stop unless this Python is one for which every pin in requirements.txt has a wheel.

This file avoids newer syntax, so that an old Python can read it and give the advice.
"""

import platform
import sys
import sysconfig

SUPPORTED = ["3.11", "3.12", "3.13", "3.14", "3.15"]


def this_python():
    version = ".".join(platform.python_version_tuple()[:2])
    if platform.python_implementation() != "CPython":
        return platform.python_implementation() + " " + version
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "free-threaded " + version
    return version


def advice(python):
    """Say what to do instead, or give None for a Python that works."""
    if python in SUPPORTED:
        return None
    lines = [
        "The book needs Python " + SUPPORTED[0] + " to " + SUPPORTED[-1] + ", in its usual build.",
        "This Python is " + python + ". Install one of those and name it, as in:",
        "    make book PYTHON=python" + SUPPORTED[-1],
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    sys.exit(advice(this_python()))
