"""A note that a manuscript must carry too."""

from collections.abc import Iterable

RECIPES = 'the book\'s chapter "Recipes"'
DESIGNS = 'the book\'s chapter "Designs that mislead"'


class Caveat(str):
    """A note that bears on the verdict or on the effect's meaning.

    The text advises the analyst. ``for_manuscript`` tells the reader of the paragraph.
    """

    for_manuscript: str

    def __new__(cls, note: str, for_manuscript: str) -> "Caveat":
        caveat = super().__new__(cls, note)
        caveat.for_manuscript = for_manuscript
        return caveat


def for_manuscript(notes: Iterable[str]) -> tuple[str, ...]:
    """Return what the paragraph must say of these notes, once each."""
    caveats = (note.for_manuscript for note in notes if isinstance(note, Caveat))
    return tuple(dict.fromkeys(caveats))


def of_product(note: str) -> Caveat:
    """Make a caveat of the note on a covariate that is a product of x or m."""
    return Caveat(
        note,
        "A model has a product term, so the effects hold only where the variable that a path "
        "interacts with is 0.",
    )
