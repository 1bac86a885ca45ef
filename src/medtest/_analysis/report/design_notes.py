"""The notes on designs in which the arithmetic is right and the effect still misleads."""

from collections.abc import Iterable, Iterator, Sequence

from medtest._analysis.caveat import DESIGNS, RECIPES, Caveat
from medtest._analysis.data.slopes import Blend, Interaction
from medtest._analysis.findings import Path
from medtest._analysis.report.wording import figure
from medtest._names import printable, quoted


def on_slopes(
    checks: Iterable[Interaction | Blend], x: str, paths: Sequence[Path], two_values: bool
) -> Iterator[str]:
    """Say what it does to the indirect effect that a mediator has more than one slope."""
    for check in checks:
        if isinstance(check, Blend):
            yield _on_blend(check)
        else:
            theta1 = next(path.theta1 for path in paths if path.m == check.m)
            yield _on_interaction(check, x, theta1, two_values)


def _on_interaction(check: Interaction, x: str, theta1: float, two_values: bool) -> Caveat:
    effects = ""
    if check.slopes is not None:
        low, high = (figure(theta1 * slope) for slope in check.slopes)
        if two_values:
            effects = f" It is {low} in the reference group and {high} in the other."
        else:
            effects = (
                f" It is {low} one standard deviation below the mean of {printable(x)}, and {high} "
                "one above."
            )
    return Caveat(
        f"The slope of {quoted(check.m)} differs with {quoted(x)} (t = {check.t:.1f} for their "
        f"product), so the indirect effect differs too.{effects} The one shown is an average, "
        "which can be near 0 when its parts are not. To allow for the interaction, see "
        f"{RECIPES}.",
        f"The slope of {printable(check.m)} differed with {printable(x)} (t = {check.t:.1f}), so "
        f"the indirect effect through it is an average of effects that differ.{effects}",
    )


def _on_blend(check: Blend) -> Caveat:
    return Caveat(
        f"The slope of {quoted(check.m)} within clusters differs from its slope between them "
        f"(t = {check.t:.1f} for the clusters' means). The indirect effect blends the two. A "
        "stable trait of the clusters can make it significant although the mediator has no effect. "
        f"To separate them, see {DESIGNS}.",
        f"The slope of {printable(check.m)} within clusters differed from that between them "
        f"(t = {check.t:.1f}). The indirect effect blends the two, and may reflect stable "
        "differences between clusters.",
    )
