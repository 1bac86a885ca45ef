"""Hand out the assignments in ``book/homework``, and have nbgrader mark them."""

import sys
from pathlib import Path

# The assignments are imported as ``book.homework``.
sys.path.append(str(Path(__file__).resolve().parents[2]))


class HomeworkError(Exception):
    """Something that the teacher can put right. The command prints it without a traceback."""
