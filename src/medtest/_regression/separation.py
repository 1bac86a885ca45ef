"""Whether a logit or probit likelihood has a maximum, decided by linear programming.

It has none exactly when some index x'b is at least 0 for every event, at most 0 for every
non-event, and not 0 throughout (Albert and Anderson, 1984). That covers complete and
quasi-complete separation. A row's *margin* is its index, negated for a non-event, so such an
index has no negative margin and some positive one.
"""

import numpy as np

from medtest._core import Floats

#: The programme starts with about so many rows, and gains at most so many in a round.
_ROWS_AT_ONCE = 500
#: A margin that is negative by less than this is 0 but for rounding.
_SLACK = 1e-9
#: An index whose margins are all below this is the index 0, as the solver returns it.
_LEAST_MARGIN = 1e-6


def separated(regressors: Floats, event: np.ndarray) -> bool:
    """Say whether such an index exists, among regressors whose values are of the order of 1.

    The thresholds are absolute, so they need that scale. If the solver fails, the answer is False.

    A programme with a constraint for every row would be slow. So it starts from a few rows, and
    adds those that its answer gets wrong, until the answer suits every row or is 0.
    """
    signed = np.where(event[:, None], regressors, -regressors)
    # The objective covers every row. So if 0 is best under some rows' constraints, it is best
    # under all of them.
    mean_row = signed.mean(axis=0)
    stride = max(len(signed) // _ROWS_AT_ONCE, 1)
    rows = np.arange(0, len(signed), stride)
    while True:
        slopes = _best_slopes(mean_row, signed[rows])
        if slopes is None:
            return False
        margins = signed @ slopes
        if margins.max() < _LEAST_MARGIN:
            return False
        wrong = np.flatnonzero(margins < -_SLACK)
        if not wrong.size:
            return True
        new = np.setdiff1d(wrong, rows)
        if not new.size:  # The solver broke its own constraints, so its answer shows nothing.
            return False
        worst_first = new[np.argsort(margins[new])]
        rows = np.concatenate([rows, worst_first[:_ROWS_AT_ONCE]])


def _best_slopes(mean_row: Floats, constraints: Floats) -> Floats | None:
    """Maximise the mean margin, with slopes in [-1, 1] and no negative margin in these rows."""
    from scipy.optimize import linprog  # It is slow to import, and most fits do without it.

    solution = linprog(
        -mean_row,
        A_ub=-constraints,
        b_ub=np.zeros(len(constraints)),
        bounds=(-1, 1),
        options={"primal_feasibility_tolerance": _SLACK / 10},  # stricter than our own check
    )
    return solution.x if solution.success else None


def culprits(regressors: Floats, event: np.ndarray, source: np.ndarray) -> np.ndarray:
    """Flag a set of regressors that separates, and that needs each of its columns of the data.

    ``source`` gives the column that each regressor came from, and -1 for the intercept, which
    always stays. Each column is dropped in turn, for good if the rest still separate.
    """
    needed = np.ones(len(source), bool)
    for column in np.unique(source[source >= 0]):
        without_it = needed & (source != column)
        if separated(regressors[:, without_it], event):
            needed = without_it
    return needed
