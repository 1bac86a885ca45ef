"""Where the table lies among the first rows of a file or sheet."""

from collections import Counter
from dataclasses import dataclass

from medtest._names import key
from medtest._reader._numbers import ERROR, MISSING_NUMBER, is_number
from medtest._reader._request import Request, names_option, option

#: Rows are sampled until there are this many with something in them.
HEAD_ROWS = 200
#: Survey programs put at most this many rows of units or questions below the names.
_MOST_HEADINGS = 3
#: A column's name and its headings are words that occur once. More such words are free answers.
_MOST_LONE_WORDS = 1 + _MOST_HEADINGS
#: Qualtrics's closing row is the third, unless titles were added above it.
_ROWS_SEARCHED_FOR_CLOSING = 10
#: A title may hold a number or two, but a row of this many cells with a number is data.
_FEWEST_CELLS_OF_DATA = 3
#: Two odd words beside ordinary answers may be slips. From this many they are a heading.
_FEWEST_QUESTIONS = 3
#: A row with no other cells than these is a line ruled below the names.
_RULES = {"", "-", "–", "—"}

#: The tidy cells of the first rows that are not empty, by row number.
Head = dict[int, list[str]]


@dataclass
class Layout:
    """The names, the first row of data, and what the first rows show of the columns."""

    names: list[str]
    start: int
    #: The places of the columns of numbers, and of those of words chosen from a list.
    numeric: list[int]
    closed: list[int]
    #: The first rows of data.
    body: list[list[str]]
    #: The row of names, if a title was passed over.
    header_after_title: int | None
    #: The rows that were taken for headings.
    skipped: list[int]

    def report(self, request: Request) -> None:
        """Say which rows were passed over."""
        if row := self.header_after_title:
            request.notes.append(
                f"the column names are in row {row}; the rows above it were skipped"
            )
        for row in self.skipped:
            request.remark(f"row {row} was skipped: it holds headings or units, not an observation")

    @property
    def writes_na(self) -> bool:
        """Whether numeric columns spell a missing value "NA"."""
        return any("NA" in _pick(row, self.numeric) for row in self.body)


def find_layout(head: Head, request: Request) -> Layout:
    """Find the header, and pass over titles above it and units or question texts below it."""
    if request.header_row and request.header_row not in head:
        raise ValueError(f"header_row is {request.header_row}, but that row is empty")
    if not head:
        raise ValueError("the file holds no data")
    closing = _closing_row(head)
    columns = _Columns([row for number, row in head.items() if number > closing], request)

    if request.header_row:
        header = request.header_row
    elif request.names:
        header = 0  # The file has no row of names.
    else:
        header = _find_header(head, closing, columns)
    below = [number for number in head if number > max(header, closing)]
    if not below:
        raise ValueError(f"there are no rows of data below the column names in row {header}")
    if request.names:
        _check_number_of_names(request.names, [head[number] for number in below])
    names = request.names or head[header]

    skipped = [] if closing else _headings(head, below, names, columns)
    data_rows = below[len(skipped) :]
    has_title = header > min(head) and not request.header_row
    return Layout(
        names=names,
        start=data_rows[0],
        numeric=columns.numeric,
        closed=columns.closed,
        body=[head[number] for number in data_rows],
        header_after_title=header if has_title else None,
        skipped=skipped,
    )


def _closing_row(head: Head) -> int:
    """Return the row with which Qualtrics closes its three rows of headings, or 0."""
    rows = list(head.items())[:_ROWS_SEARCHED_FOR_CLOSING]
    for place, (number, row) in enumerate(rows):
        if any(cell.startswith("{") and "ImportId" in cell for cell in row):
            # The names belong two rows up. If this row is lower than the third, either titles
            # were added or the rows were sorted. Numbers in place of the names show the latter.
            _, names = rows[max(place - 2, 0)]
            was_sorted = place > 2 and any(map(is_number, names))
            return 0 if was_sorted else number
    return 0


def _check_number_of_names(names: list[str], rows: list[list[str]]) -> None:
    """Refuse names that are too few for the usual row, or too many for the widest."""
    widths = Counter(map(_width, rows))
    commonest = max(widths.values())
    # A width that is far rarer than the commonest belongs to a remark or a faulty row.
    usual = max(width for width, count in widths.items() if count >= commonest / 4)
    if not usual <= len(names) <= max(widths):
        raise ValueError(
            f"names has {len(names)} entries but the file has {usual} columns; name them all "
            f"in order, as in {names_option(usual)}"
        )


def _headings(head: Head, below: list[int], names: list[str], columns: "_Columns") -> list[int]:
    """Return the rows of units or questions right below the names. One row is always left."""
    headings = []
    all_but_last = below[:-1]
    for number in all_but_last[:_MOST_HEADINGS]:
        if not columns.is_heading(head[number], names):
            break
        headings.append(number)
    return headings


def _pick(row: list[str], columns: list[int]) -> list[str]:
    """Return a row's cells in these columns, as far as the row reaches."""
    return [row[column] for column in columns if column < len(row)]


def _width(row: list[str]) -> int:
    """Count the columns up to a row's last filled cell."""
    return 1 + max(column for column, cell in enumerate(row) if cell)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _is_word(cell: str) -> bool:
    return not (cell.casefold() in MISSING_NUMBER or is_number(cell) or ERROR.fullmatch(cell))


class _Columns:
    """What the first rows show of each column, by which a heading stands out from the answers."""

    def __init__(self, rows: list[list[str]], request: Request) -> None:
        self.request = request
        #: How often each cell occurs in each column.
        self.uses: dict[int, Counter[str]] = {}
        #: The columns with more numbers than words, allowing one word for a name.
        self.numeric: list[int] = []
        #: The columns of words that mostly recur, as answers chosen from a list do.
        self.closed: list[int] = []
        #: The closed columns with no more lone words than the headings account for. In these a
        #: lone word points to a heading, while in the others it may be a free answer.
        self.strict: list[int] = []
        for row in rows:
            for column, cell in enumerate(row):
                if cell.casefold() not in MISSING_NUMBER:
                    self.uses.setdefault(column, Counter())[cell] += 1
        for column in sorted(self.uses):
            self._classify(column)

    def _classify(self, column: int) -> None:
        uses = self.uses[column]
        numbers = sum(count for cell, count in uses.items() if is_number(cell))
        words = uses.total() - numbers
        if numbers and numbers >= words - 1:
            self.numeric.append(column)
            return
        recurring = [count for count in uses.values() if count > 1]
        two_thirds_recur = 3 * sum(recurring) >= 2 * uses.total()
        if len(recurring) > 1 and two_thirds_recur:
            self.closed.append(column)
            if len(uses) - len(recurring) <= _MOST_LONE_WORDS:
                self.strict.append(column)

    def _count(self, row: list[str], column: int) -> int:
        """Return how many rows have this row's cell in a column, or 0 if it has none."""
        return self.uses[column][row[column]] if column < len(row) else 0

    def lone_words(self, row: list[str], columns: list[int]) -> list[int]:
        """Return those of the columns in which no other row has this row's word."""
        lone = [column for column in columns if self._count(row, column) == 1]
        return [column for column in lone if _is_word(row[column])]

    def is_heading(self, row: list[str], names: list[str]) -> bool:
        """Tell a row of units or questions from an observation."""
        if set(row) <= _RULES:
            return True
        for name, cell in zip(names, row, strict=False):
            if key(cell) in self.request.scores_in(name):  # The caller calls it an answer.
                return False

        lone_columns = self.lone_words(row, self.numeric + self.strict)
        listed_answers = [column for column in self.closed if self._count(row, column) > 1]
        answer_count = sum(map(is_number, row)) + len(listed_answers)
        if not answer_count:
            # One word over numbers makes a heading. Over lists it takes two lone words.
            return len(lone_columns) > 1 or any(map(_is_word, _pick(row, self.numeric)))

        # Some cells look like answers, but a question's text may be a number, as in a ranking.
        questions = set(_pick(row, lone_columns))
        stands_over_numbers = any(column in self.numeric for column in lone_columns)
        if len(questions) < _FEWEST_QUESTIONS or not stands_over_numbers:
            return False
        covers_columns_asked_for = self.request.found_in(_pick(names, lone_columns))
        return covers_columns_asked_for or len(lone_columns) > answer_count


def _find_header(head: Head, closing: int, columns: _Columns) -> int:
    """Return the first row with the names asked for, or with most words where none belong."""
    for number, row in head.items():
        if columns.request.found_in(row):
            return number
    above_closing = [number for number in head if number < closing]
    for number in above_closing[-2:]:  # Qualtrics writes names, questions and its closing row.
        if _filled(head[number]) > _filled(head[closing]) / 2:
            return number

    widest = max(map(_filled, head.values()))
    # Of rows with the same score, max takes the first.
    header = max(head, key=lambda number: _header_score(head[number], columns, widest))
    misplaced_words, _ = _header_score(head[header], columns, widest)
    has_no_words = bool(columns.numeric) and not misplaced_words
    is_narrow = _filled(head[header]) < widest / 2
    if has_no_words or is_narrow or _has_data_above(head, header):
        raise ValueError(_no_header(head))
    return header


def _header_score(row: list[str], columns: _Columns, widest: int) -> tuple[int, int]:
    """Count a row's words that do not belong in their columns, and add a number to break ties.

    That is the count of distinct cells. In a table with lists and no numbers, it is 1 if all the
    row's cells differ and 0 otherwise.
    """
    distinct = len(set(row) - {""})
    if columns.numeric or not columns.closed:
        return sum(map(_is_word, _pick(row, columns.numeric))), distinct
    # With no numbers in the table, a name is a word that no respondent chose.
    all_differ = int(distinct == _filled(row))
    if _filled(row) < widest / 2 or distinct < 2:  # It is a title.
        return 0, all_differ
    return len(columns.lone_words(row, columns.closed)), all_differ


def _has_data_above(head: Head, header: int) -> bool:
    """Tell whether an earlier row, other than a comment, looks like an observation."""
    fewest_cells = max(_filled(head[header]), _FEWEST_CELLS_OF_DATA)
    above = [row for number, row in head.items() if number < header and not row[0].startswith("#")]
    return any(_filled(row) >= fewest_cells and any(map(is_number, row)) for row in above)


def _no_header(head: Head) -> str:
    """Say that no names were found, and how to give them."""
    width = max(map(_width, head.values()))
    message = (
        f"no row of column names was found above the data; name the {width} columns in their "
        f"order, as in {names_option(width)}"
    )
    first_row = min(head)
    cells = [cell for cell in head[first_row] if cell]
    could_be_names = len(set(cells)) == len(cells) and all(map(str.isalnum, cells))
    if could_be_names:
        message += f"; if row {first_row} holds names and no data, use "
        message += option("header_row", first_row)
    return message
