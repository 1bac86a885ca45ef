"""The calculator against the package, read from the page as a reader sees it."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import medtest
from medtest._cli import main
from medtest.book._figure_numbers import LEVELS, available_tests
from tests.browser.site import PHONE, Visit

PAGE = "book/calculator.html"
MAIN = "Simply augmented"

ENTER_AND_READ = """([alpha, names, rows]) => {
  const root = document.querySelector(".region-explorer");
  const texts = (query, key) => Object.fromEntries([...root.querySelectorAll(query)].map(
    (node) => [node.closest(`[data-${key}]`).dataset[key], node.textContent]));
  root.querySelector("select").value = alpha;
  return rows.map((row) => {
    const fields = names.map((name) => root.querySelector(`[name=${name}]`));
    fields.forEach((field, i) => (field.value = row[i]));
    fields[0].dispatchEvent(new Event("input", { bubbles: true }));
    const [verdict, rounding, sentence, interval] = [
      ".verdict", ".rounding", ".sentence", ".interval strong",
    ].map((query) => root.querySelector(query)?.textContent);
    const [p, decision] = [texts("[data-p]", "p"), texts(".decision", "test")];
    return { p, decision, verdict, rounding, sentence, interval };
  });
}"""
STATISTICS = ("t1", "t2")


@pytest.fixture(scope="module")
def page(browser, origin):
    one = Visit(browser, origin, PAGE)
    yield one.page
    one.close()
    assert one.errors == []


PATHS = ("theta1", "se1", "theta2", "se2")


@pytest.fixture
def estimates(page):
    """The calculator, switched to estimates and standard errors for one test."""
    page.get_by_label("Estimates", exact=True).check()
    page.locator("select[name=alpha]").select_option("0.05")
    yield page
    page.get_by_label("t-statistics", exact=True).check()


def enter_estimates(page, *typed):
    for name, text in zip(PATHS, typed, strict=True):
        page.locator(f"[name={name}]").fill(text)


def read(page, points, alpha=0.05):
    """Enter each point with so many digits that rounding leaves nothing open."""
    typed = [["0e-400" if t == 0 else f"{t:.17e}" for t in point] for point in points]
    return page.evaluate(ENTER_AND_READ, [str(alpha), STATISTICS, typed])


def number(text):
    plain = text.replace("\u00a0×\u00a010", "e")
    return float(plain.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")))


def enter(page, t1, t2):
    page.locator("select[name=alpha]").select_option("0.05")
    page.locator("[name=t1]").fill(t1)
    page.locator("[name=t2]").fill(t2)


def point(page):
    """Where the page says that the point was moved to."""
    text = page.locator(".moved p").inner_text()
    return [number(t) for t in re.findall(r"t[₁₂] = (−?\d+\.\d+)", text)]


def values(page, names):
    return [page.locator(f"[name={name}]").input_value() for name in names]


def on_wedge(alpha, larger):
    return np.c_[np.sqrt(medtest.optimal_b(alpha)) * larger, np.broadcast_to(larger, alpha.shape)]


def sample(kind):
    rng = np.random.default_rng(6)
    if kind == "anywhere":
        return rng.uniform(-4, 4, (120, 2))
    if kind == "wedge at every level":
        return on_wedge(np.r_[np.geomspace(1e-11, 0.1, 50), np.linspace(0.1, 0.9999, 50)], 1e-5)
    if kind == "kinks of b":
        return on_wedge(np.r_[np.linspace(0.0630, 0.0642, 61), np.linspace(0.0099, 0.0101, 9)], 1.0)
    if kind == "corner of the region":
        alpha = rng.uniform(0.001, 0.5, 80)
        corner = on_wedge(alpha, np.sqrt(medtest.critical_value(alpha) / medtest.optimal_b(alpha)))
        return corner * (1 + rng.normal(0, 1e-4, corner.shape))
    nearly_tied = np.c_[np.full(30, 1.3), 1.3 + np.geomspace(1e-14, 1e-3, 30)]
    return np.r_[nearly_tied, np.c_[np.linspace(2, 36, 35), np.full(35, -90)], [[0, 0], [0, 3]]]


@pytest.mark.parametrize(
    "kind", ["anywhere", "wedge at every level", "kinks of b", "corner of the region", "extremes"]
)
def test_pvalues_agree_to_four_significant_digits(page, kind):
    points = sample(kind)
    shown = read(page, points)
    functions = {MAIN: medtest.pvalue, "LR": medtest.lr_pvalue, "Sobel": medtest.sobel_pvalue}
    for name, function in functions.items():
        exact = function(*points.T)
        found = np.array([number(row["p"][name]) for row in shown])
        # Half a unit of the fourth digit is the display's rounding; 1e-6 is the table's error.
        allowed = 0.5e-3 * 10 ** np.floor(np.log10(exact)) + 1e-6 * exact
        np.testing.assert_array_less(np.abs(found - exact), allowed, err_msg=name)


@pytest.mark.parametrize("alpha", LEVELS)
def test_decisions_agree_on_both_sides_of_every_boundary(page, alpha):
    tests = available_tests(alpha)
    rng = np.random.default_rng(7)
    c = np.sqrt(medtest.critical_value(alpha))
    larger = np.r_[rng.uniform(0, c, 25 if alpha == 0.05 else 1), c * 1.0001, c * 1.03, c * 2]
    points = np.array(
        [
            (test.boundary(t) * side, -t)
            for test in tests.values()
            for t in larger
            for side in (1 - 1e-9, 1 + 1e-9)
        ]
    )
    shown = read(page, points, alpha)
    for name, test in tests.items():
        expected = np.where(test.rejects(*points.T), "rejects", "does not reject")
        assert [row["decision"][name] for row in shown] == expected.tolist(), name
    absent = {name for name, text in shown[0]["decision"].items() if "exists only" in text}
    assert absent == set(medtest.plots.COLORS) - set(tests)


def span(text):
    """The two ends of a range of p-values."""
    return [number(end) for end in re.search(r"between (.+) and (.+)\.$", text).groups()]


def published_pairs(alpha):
    """Pairs with 0 to 3 decimals, most of them where the last digit matters."""
    rng = np.random.default_rng(11)
    c, slope = np.sqrt([medtest.critical_value(alpha), medtest.optimal_b(alpha)])
    larger = rng.uniform(0, c + 0.3, 40)
    points = np.r_[
        rng.uniform(-4, 4, (20, 2)),
        np.c_[rng.normal(c, 0.01, 30), rng.uniform(c, 6, 30)],
        np.c_[larger, -slope * larger + rng.normal(0, 0.01, 40)],
    ]
    decimals = rng.choice(4, points.shape, p=[0.05, 0.15, 0.5, 0.3])
    pairs = [
        [f"{t:.{places}f}" for t, places in zip(*row, strict=True)]
        for row in zip(points, decimals, strict=True)
    ]
    named = [
        "1.96 3.10",
        "2 5",
        "1.12 1.13",
        "0.07 0.08",
        "1.1 -1.1",
        "0 0",
        "0.00 3",
        "196e-2 1e1",
    ]
    return pairs + [pair.split() for pair in [*named, "1,960 ‐3,10", "2·58 –2·58", ".5 5."]]


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2])
@pytest.mark.parametrize(("test", "label"), [("simply-augmented", MAIN), ("LR", "LR")])
def test_verdicts_and_ranges_agree_with_the_command(visit, capsys, test, label, alpha):
    page = visit(PAGE)
    page.get_by_role("radio", name=label, exact=True).check()
    pairs = published_pairs(alpha)
    rows = page.evaluate(ENTER_AND_READ, [str(alpha), STATISTICS, pairs])
    words = {  # of the verdict, the table and the sentence
        "open": ("do not decide", "digits do not decide", "do not decide"),
        True: ("test rejects", "rejects", " rejected the hypothesis"),
        False: ("does not reject", "does not reject", "did not reject the hypothesis"),
    }
    outcomes = []
    for pair, row in zip(pairs, rows, strict=True):
        main(["pvalue", *pair, "--test", test, "--alpha", str(alpha), "--json"])
        command = json.loads(capsys.readouterr().out)
        outcomes.append("open" if command["rounding_matters"] else command["reject"])
        verdict, cell, sentence = words[outcomes[-1]]
        assert verdict in row["verdict"] and f"{test} test" in row["verdict"], pair
        assert row["decision"][label] == cell, pair
        assert sentence in row["sentence"], pair
        assert number(row["p"][label]) == pytest.approx(command["pvalue"], rel=5.1e-4), pair
        # The ends are rounded outwards at the fourth digit, and the table's error is 1e-6.
        low, high = span(row["rounding"])
        assert (1 - 1e-3) * command["pvalue_min"] <= low <= (1 + 1e-6) * command["pvalue_min"], pair
        assert (1 - 1e-6) * command["pvalue_max"] <= high <= (1 + 1e-3) * command["pvalue_max"], (
            pair
        )
    assert min(outcomes.count(outcome) for outcome in words) >= 5


def test_every_test_in_the_table_allows_for_rounding(page):
    enter(page, "1", "2")
    pairs = published_pairs(0.05)[:90]
    rows = page.evaluate(ENTER_AND_READ, ["0.05", STATISTICS, pairs])
    for pair, row in zip(pairs, rows, strict=True):
        halves = [0.5 * 10.0 ** -len(text.partition(".")[2]) for text in pair]
        sides = [float(t) + np.linspace(-h, h, 101) for t, h in zip(pair, halves, strict=True)]
        for name, test in available_tests(0.05).items():
            rejects = test.rejects(*np.meshgrid(*sides))
            if row["decision"][name] == "digits do not decide":
                assert rejects.any() and not rejects.all(), (pair, name)
            else:
                assert np.all(rejects == (row["decision"][name] == "rejects")), (pair, name)


@pytest.mark.parametrize(
    ("typed", "note"),
    [
        (" +2.31 ", ""),
        ("231e-2", ""),
        ("-2.31", ""),
        ("−2.31", ""),
        ("2,31", "Read as 2.31."),
        ("– 2·31", "Read as −2.31."),
        ("2,310", "Read as 2.310, with a decimal comma. If you mean 2310, leave the comma out."),
        *[(f"{dash}2.31", "Read as −2.31.") for dash in "\u2010\u2011\u2012\u2014\ufe63\uff0d\xad"],
    ],
)
def test_the_field_says_how_a_number_was_read(page, typed, note):
    enter(page, typed, "6")
    expect(page.locator(".headline")).to_have_text(f"{medtest.pvalue(2.31, 6):.4g}")
    expect(page.locator("[name=t1]")).to_have_accessible_description(note)


def test_an_estimate_keeps_a_pdfs_minus_and_is_warned_of_its_comma(estimates):
    enter_estimates(estimates, "\u20101,200", "0.100", "30000", "1000")
    expect(estimates.locator(".reading:visible")).to_contain_text("If you mean −1200")
    expect(estimates.locator(".interval")).to_contain_text("The estimate is −36000,")


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("two", "is not a number"),
        ("2.31**", "is not a number"),
        (",", "is not a number"),
        ("<b>2</b>", "is not a number"),
        ("1.234,5", "more than one point or comma"),
        ("1e999", "too large"),
    ],
)
def test_bad_input_is_explained_and_gets_no_answer(page, typed, reason):
    enter(page, "2", typed)
    expect(page.locator("[name=t2]")).to_have_accessible_description(re.compile(f"t₂ .*{reason}"))
    expect(page.locator("[name=t2]")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".headline")).to_have_text("–")
    expect(page.locator(".decision", has_text="reject")).to_have_count(0)


@pytest.mark.parametrize(
    ("t1", "t2", "words", "warns"),
    [
        ("0.30", "0.31", "nearly equal", 1),
        ("1,1", "-1.1", "exact tie", 1),
        ("3", "4", "LR test rejects", 0),
        ("0.0", "1.0", "neither the LR test nor", 0),
    ],
)
def test_warnings(page, t1, t2, words, warns):
    enter(page, t1, t2)
    expect(page.locator(".message")).to_contain_text(words)
    expect(page.locator(".message.caution")).to_have_count(warns)


def test_underflow_is_not_shown_as_zero(page):
    enter(page, "50", "1e200")
    expect(page.locator(".headline")).to_have_text("< 10⁻³⁰⁰")


def test_the_intervals_routine_agrees_with_the_package(page):
    rng = np.random.default_rng(9)
    special = [[0, 0], [0, 3], [2, 2], [0.5, -0.5], [-4, -4], [1e6, 1], [-1e6, 1e6], [1e-9, 0]]
    points = np.r_[rng.normal(0, 3, (200, 2)), special]
    for alpha in (0.001, 0.05, 0.25):
        found = page.evaluate(
            "([points, c]) => points.map((t) => Calculator.interval(t, c).map((e) => e.value))",
            [points.tolist(), float(np.sqrt(medtest.critical_value(alpha)))],
        )
        ends = np.transpose(medtest.lr_interval(points[:, 0], 1, points[:, 1], 1, alpha))
        np.testing.assert_array_less(np.abs(found - ends) / np.diff(ends), 1e-9)


@pytest.mark.parametrize("alpha", [0.01, 0.05])
def test_estimates_give_the_interval_and_the_lr_pvalue(estimates, alpha):
    rng = np.random.default_rng(10)
    c = np.sqrt(medtest.critical_value(alpha))
    t = np.r_[rng.normal(0, 3, (30, 2)), [[c * (1 + 1e-4), -5], [c * (1 - 1e-4), -5], [0, 0]]]
    se = 10 ** rng.uniform(-8, 8, t.shape)
    studies = np.stack([t * se, se], axis=2).reshape(-1, 4)
    shown = estimates.evaluate(ENTER_AND_READ, [str(alpha), PATHS, studies.astype(str).tolist()])
    ends = [[number(end) for end in row["interval"].split(" to ")] for row in shown]
    np.testing.assert_allclose(np.transpose(ends), medtest.lr_interval(*studies.T, alpha), 5.1e-4)
    found = [number(row["p"]["LR"]) for row in shown]
    np.testing.assert_allclose(found, medtest.lr_pvalue(*t.T), 5.1e-4)
    expect(estimates.locator(".interval")).to_contain_text(f"{1 - alpha:.0%} LR interval")


@pytest.mark.parametrize(
    ("typed", "field", "reason"),
    [
        (("1", "0", "1", "1"), "se1", "Standard error of θ₁ must be greater than zero"),
        (("1", "1", "1", "-0,2"), "se2", "Standard error of θ₂ must be greater than zero"),
        (("1", "1", "0.3*", "1"), "theta2", "Estimate of θ₂ is not a number"),
        (("1", "1e-200", "1", "1"), "se1", "Standard error of θ₁ is beyond the range"),
    ],
)
def test_bad_estimates_are_explained_and_get_no_interval(estimates, typed, field, reason):
    enter_estimates(estimates, *typed)
    expect(estimates.locator(".problem:visible")).to_contain_text(reason)
    expect(estimates.locator("[aria-invalid=true]:visible")).to_have_attribute("name", field)
    expect(estimates.locator(".results strong")).to_have_text(["–"] * 3)


@pytest.mark.parametrize(
    ("typed", "verdict", "words"),
    [
        (("0.030", "0.1", "0.031", "0.1"), "do not decide", "includes 0, because it inverts"),
        (("0.0300", "0.1000", "0.0310", "0.1000"), "Only the wedge", "A small change"),
        (("0.15", "0.1", "1.5", "1"), "do not decide", "exact tie"),
        (("0.50", "0.20", "-0.30", "0.10"), "test rejects", "excludes 0"),
        (("0.1", "0.2", "0.3", "0.1"), "does not reject", "not show that there is no mediation"),
        ((".002", ".001", "0.50", "0.10"), "do not decide", "Suppose that the digits are exact"),
    ],
)
def test_the_verdict_says_what_it_rests_on(estimates, typed, verdict, words):
    enter_estimates(estimates, *typed)
    expect(estimates.locator(".verdict")).to_contain_text(verdict)
    expect(estimates.locator(".message")).to_contain_text(words)


def test_a_narrow_interval_shows_ends_that_differ(estimates):
    enter_estimates(estimates, "1", "1e-6", "1", "1e-6")
    ends = estimates.locator(".interval strong").inner_text().split(" to ")
    assert list(map(number, ends)) == pytest.approx(medtest.lr_interval(1, 1e-6, 1, 1e-6), abs=1e-7)


def test_rounding_range_allows_for_the_standard_errors(estimates):
    enter_estimates(estimates, "0.2240", "0.2000", "0.1130", "0.1000")
    low, high = medtest.pvalue(
        [2240.5 / 1999.5, 2239.5 / 2000.5], [1129.5 / 1000.5, 1130.5 / 999.5]
    )
    assert span(estimates.locator(".rounding").inner_text()) == pytest.approx([low, high], rel=1e-3)
    message = estimates.locator(".message")
    expect(message).to_contain_text(f"does not reject (p = {medtest.lr_pvalue(1.12, 1.13):.4g})")


def test_a_moved_point_has_its_own_interval_and_leaves_the_estimates(estimates):
    enter_estimates(estimates, "-0.5", "0.2", "0.3", "0.1")
    estimates.locator(".handle").press("Shift+ArrowRight")
    assert values(estimates, PATHS) == ["-0.5", "0.2", "0.3", "0.1"]
    assert point(estimates) == [-2.6, 3]
    for place, theta1 in [(".moved", -0.52), (".interval", -0.5)]:
        low, high = medtest.lr_interval(theta1, 0.2, 0.3, 0.1)
        ends = f"{low:#.4g} to {high:#.4g}".replace("-", "−")
        expect(estimates.locator(place)).to_contain_text(ends)


def place(page, x, y):
    """The pixel of the point (x, y) on axes that run from 0 to 4."""
    box = page.locator(".region-explorer .frame").bounding_box()
    return box["x"] + box["width"] * x / 4, box["y"] + box["height"] * (1 - y / 4)


def test_mouse_drags_the_point_and_keeps_its_sign(page):
    enter(page, "-1", "2")
    page.locator(".plane").scroll_into_view_if_needed()
    page.mouse.move(*place(page, 1, 2))
    page.mouse.down()
    page.mouse.move(*place(page, 3, 2.5), steps=3)
    page.mouse.up()
    assert point(page) == pytest.approx([-3, 2.5], abs=0.02)
    assert values(page, STATISTICS) == ["-1", "2"]


def test_keyboard_moves_the_point_and_the_result_is_spoken(page):
    enter(page, "1", "2")
    page.get_by_role("button", name="Copy this text").focus()
    for key in ("Tab", "ArrowRight", "Shift+ArrowUp"):
        page.keyboard.press(key)
    assert point(page) == [1.01, 2.1]
    expect(page.locator(".interactive [role=status]")).to_contain_text(
        f"t₁ = 1.01 and t₂ = 2.10. There the LR p-value is {medtest.lr_pvalue(1.01, 2.1):.4g}, "
        f"and the simply-augmented p-value {medtest.pvalue(1.01, 2.1):.4g}"
    )


def test_touch_taps_and_drags_the_point(visit):
    page = visit(PAGE, viewport=PHONE, has_touch=True, is_mobile=True)
    page.locator(".plane").scroll_into_view_if_needed()
    page.touchscreen.tap(*place(page, 1, 3))
    assert point(page) == pytest.approx([1, 3], abs=0.03)

    finger = page.context.new_cdp_session(page)
    for phase, height in [("touchStart", 3), ("touchMove", 2), ("touchMove", 1), ("touchEnd", 0)]:
        touches = [dict(zip("xy", place(page, 1, height), strict=True))] if height else []
        finger.send("Input.dispatchTouchEvent", {"type": phase, "touchPoints": touches})
    assert point(page) == pytest.approx([1, 1], abs=0.03)


@pytest.mark.parametrize("name", medtest.plots.COLORS)
def test_the_drawn_region_is_the_tests_own(page, name):
    enter(page, "1", "2")
    page.get_by_label(f"Draw {name}").check()
    points = np.random.default_rng(8).uniform(0, 1, (400, 2)) * [3.6, 0.3] + [0, 0.7]
    points[:, 1] *= points[:, 0]
    drawn = page.locator(f"[data-region='{name}']").evaluate(
        """(edge, points) => {
          const side = edge.ownerSVGElement.width.baseVal.value;
          const shape = new Path2D(`${edge.getAttribute("d")}L${side} 0Z`);
          const pen = new OffscreenCanvas(1, 1).getContext("2d");
          return points.map(([x, y]) => pen.isPointInPath(shape, side * x / 4, side * (1 - y / 4)));
        }""",
        points.tolist(),
    )
    test = available_tests(0.05)[name]
    clear = np.abs(points[:, 1] - test.boundary(points[:, 0])) > 0.002
    np.testing.assert_array_equal(np.array(drawn)[clear], test.rejects(*points[clear].T))
