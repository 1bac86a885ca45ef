"""Compare one answer with its key. Practice notebooks and nbgrader's test cells both run this."""

import math

#: A wrong number within this many tolerances is probably a matter of rounding.
NEAR = 5


class NotRight(Exception):
    """Its message is the feedback."""


def as_number(answer):
    if hasattr(answer, "item") and getattr(answer, "size", 0) == 1:
        answer = answer.item()  # a NumPy or pandas object that holds one number
    if isinstance(answer, tuple):
        raise NotRight("Give one number. Write its decimals after a point, and not a comma.")
    try:
        number = float(answer)
    except (TypeError, ValueError, OverflowError):
        raise NotRight("Give one number, with no words or units.") from None
    if not math.isfinite(number):
        raise NotRight("That is not a finite number. Look for a missing value or a division by 0.")
    return number


def check_number(answer, key):
    number = as_number(answer)

    def near(value, tolerances=1):
        return abs(number - value) <= tolerances * key["tolerance"]

    if near(key["value"]):
        return
    for feedback, value in key["mistakes"].items():
        if near(value):
            raise NotRight(feedback)
    if near(-key["value"]):
        raise NotRight("The digits are right, but the sign is wrong.")
    if near(key["value"], NEAR):
        raise NotRight("That is close. Keep more decimals in your working, and round at the end.")
    if abs(number / 100 - key["value"]) <= key["tolerance"]:
        raise NotRight("That is 100 times too large. The question does not ask for per cent.")
    raise NotRight("That is not the answer. Check that you used the numbers in your own notebook.")


def check_letter(answer, key):
    letter = str(answer).strip(" .()").upper()
    if letter == key["value"]:
        return
    for feedback, wrong in key["mistakes"].items():
        if letter == wrong:
            raise NotRight(feedback)
    raise NotRight('Give one of the letters, in quotation marks, such as "A".')


def check_answer(answer, key):
    """Raise ``NotRight`` unless the answer is right."""
    if answer is None or answer is ...:
        raise NotRight(
            "There is no answer. If you gave one, its cell stopped with an error, as it does "
            "when a letter has no quotation marks."
        )
    if isinstance(key["value"], str):
        check_letter(answer, key)
    else:
        check_number(answer, key)
