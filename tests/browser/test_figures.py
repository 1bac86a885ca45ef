"""The b-slider, the power and interval explorers, and what all the figures share."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import medtest
from medtest.book._figure_numbers import available_tests
from tests.browser.site import PHONE, SITE, page_with, pages, source

FIGURES = ["study-sampler", "region-explorer", "b-slider", "power-explorer", "interval-explorer"]


@pytest.mark.parametrize("name", FIGURES)
def test_a_still_picture_stands_in_without_scripts(visit, name):
    page = visit(page_with(name), java_script_enabled=False)
    still = page.locator(f".{name} img").first
    expect(still).to_be_visible()
    expect(still).to_have_attribute("alt", re.compile(r".{80}"))
    assert still.evaluate("image => image.naturalWidth") > 600


@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_works_from_a_file_and_prints_as_its_still(visit, name):
    page = visit(page_with(name), base=SITE.as_uri())
    expect(page.locator(f".{name} .chart .curve").first).to_be_attached()
    expect(page.locator(f".{name} > img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(f".{name} > img")).to_be_visible()
    expect(page.locator(f".{name} > :visible")).to_have_count(1)


@pytest.mark.usefixtures("browser")
def test_scripts_load_only_where_they_are_used():
    for page in pages():
        for name in FIGURES:
            used = f'class="interactive {name}"' in source(page)
            assert (f"interactive/{name}.js" in source(page)) == used, (page, name)


def test_a_reader_who_follows_the_hints_finds_the_optimal_b(visit):
    figure = visit(page_with("b-slider"), viewport=PHONE, has_touch=True).locator(".b-slider")
    message, answer = figure.locator(".message"), f"{medtest.optimal_b(0.05):.4f}"
    figure.locator("input").fill("0.9")
    for button, hint in [
        ("Lower b by 0.01", "Lower b"),
        ("Raise b by 0.001", "Raise b"),
        ("Lower b by 0.0001", "Lower b"),
    ]:
        for _ in range(10):
            if hint in message.inner_text():
                assert answer not in figure.inner_text()
                figure.get_by_role("button", name=button, exact=True).tap()
    expect(figure.locator("output")).to_have_text(answer)
    expect(figure.locator("[role=status]")).to_contain_text("Found it")
    figure.locator("input").press("ArrowLeft")
    expect(message).to_contain_text("Too small")


def test_the_slider_draws_the_null_rejection_probability(visit):
    figure = visit(page_with("b-slider")).locator(".b-slider")
    lam = np.square(json.loads(figure.locator("script").text_content())["mu"])
    for b in (0.75, 0.8123, 0.8743, 0.8744, 0.8745, 0.93, 1):
        figure.locator("input").fill(str(b))
        close = figure.locator(".close")
        ticks = [float(text) for text in close.locator(".tick.end").all_text_contents()]
        width, height = (
            float(close.locator(".frame").get_attribute(k)) for k in ("width", "height")
        )
        path = close.locator(".curve").get_attribute("d")
        x, y = np.array(re.findall(r"-?[\d.]+", path), float).reshape(-1, 2).T
        np.testing.assert_allclose(x, width * lam / 16, atol=0.01)
        nrp = medtest.SimplyAugmented(0.05, b).nrp(lam)
        expected = height * (ticks[-1] - nrp) / (ticks[-1] - ticks[0])
        visible = (expected >= 0) & (x <= width)
        assert visible.sum() > 20
        np.testing.assert_allclose(y[visible], expected[visible], atol=0.1)


def test_the_slider_speaks_of_false_alarms(visit):
    figure = visit(page_with("b-slider")).locator(".b-slider")
    expect(figure.locator(".title").first).to_have_text("Chance of a false alarm")
    assert "null rejection" not in figure.inner_html().lower()


def test_the_slider_reports_the_height_of_the_hump(visit):
    figure = visit(page_with("b-slider")).locator(".b-slider")
    for b in (0.78, 0.86, 0.8743, 0.8744, 0.875):
        figure.locator("input").fill(str(b))
        test = medtest.SimplyAugmented(0.05, b)
        height = abs(test.discrepancy(test.stationary_points()[0]))
        shown = f"{height:#.2g}" if height >= 1e-4 else f"{height:.1e}"[:3] + " × 10⁻"
        expect(figure.locator(".message")).to_contain_text(shown)


def assert_powers(figure, lam1, lam2, baseline=0.0):
    assert [float(text) for text in figure.locator(".slider output").all_inner_texts()] == [
        lam1,
        lam2,
    ]
    for name, test in available_tests(0.05).items():
        shown = figure.locator(f"[data-test='{name}'] output").inner_text().replace("−", "-")
        assert float(shown) == pytest.approx(test.power(lam1, lam2) - baseline, abs=5.1e-5), name


def test_power_explorer_by_mouse_touch_and_keyboard(visit):
    figure = visit(page_with("power-explorer"), has_touch=True).locator(".power-explorer")
    assert_powers(figure, 2, 2)

    chart = figure.locator("[data-test=Exact] .plot image")
    side = chart.bounding_box()["width"]
    chart.click(position={"x": side * 0.6, "y": side * 0.2}, force=True)
    assert_powers(figure, 9, 16)
    chart.tap(position={"x": side * 0.4, "y": side * 0.8}, force=True)
    assert_powers(figure, 4, 1)

    figure.get_by_label("lambda 1").press("Home")
    figure.get_by_label("lambda 2").press("ArrowRight")
    assert_powers(figure, 0, 1.25)
    figure.get_by_label("Gain over LR").check()
    assert_powers(figure, 0, 1.25, baseline=medtest.LR(0.05).nrp(1.25))
    expect(figure.locator("[data-test=LR] .chart")).to_be_hidden()
    expect(figure.get_by_text(f"here is {medtest.LR(0.05).nrp(1.25):.4f}")).to_be_visible()
    expect(figure.locator("[role=status]")).to_contain_text("Gain over LR at 0 and 1.25")


def assert_interval(figure, t1, t2, alpha=0.05):
    """The numbers, the disc, the hyperbolas and the bar are those of the package's interval."""

    def drawn(query, chart, limit):
        side = float(figure.locator(f"{chart} rect.frame").get_attribute("width"))
        paths = figure.locator(query).evaluate_all("all => all.map((p) => p.getAttribute('d'))")
        pixels = np.array(re.findall(r"-?[\d.]+", " ".join(paths)), float).reshape(-1, 2)
        return (2 * pixels / side - 1) * [limit, -limit]

    expect(figure.locator(".estimate")).to_contain_text(f"{t1:.2f} × {t2:.2f}".replace("-", "−"))
    ends, c = medtest.lr_interval(t1, 1, t2, 1, alpha), np.sqrt(medtest.critical_value(alpha))
    np.testing.assert_allclose(np.hypot(*(drawn(".disc", ".plane", 7) - [t1, t2]).T), c, atol=1e-3)
    np.testing.assert_allclose(drawn(".bar", ".ruler", 40)[:, 0], ends, atol=0.01)
    for name, end in zip(("least", "greatest"), ends, strict=True):
        expect(figure.locator(f".{name}")).to_have_text(f"{end:.2f}".replace("-", "−"))
        curve = drawn(f"[data-end={name}]", ".plane", 7)
        np.testing.assert_allclose(curve.prod(axis=1), end, atol=0.01)
        assert np.hypot(*(curve - [t1, t2]).T).min() == pytest.approx(c, abs=0.01)


def test_interval_explorer_by_mouse_touch_and_keyboard(visit):
    page = visit(page_with("interval-explorer"), viewport=PHONE, has_touch=True)
    figure = page.locator(".interval-explorer")
    figure.locator(".plane").scroll_into_view_if_needed()
    message = figure.locator(".message")

    def place(x, y):
        box = figure.locator(".plane .plot").evaluate(
            "svg => [svg.getScreenCTM().e, svg.getScreenCTM().f, svg.width.baseVal.value]"
        )
        return box[0] + box[2] * (7 + x) / 14, box[1] + box[2] * (7 - y) / 14

    assert_interval(figure, 2.5, 3)
    expect(message).to_contain_text("excludes 0")

    page.mouse.move(*place(2.5, 3))
    page.mouse.down()
    page.mouse.move(*place(-1, 6.5), steps=3)  # beyond the estimate's reach
    page.mouse.up()
    assert_interval(figure, -1, 4.4)
    expect(message).to_contain_text("includes 0")

    finger = page.context.new_cdp_session(page)
    for phase, height in [
        ("touchStart", 4.4),
        ("touchMove", 2),
        ("touchMove", -1),
        ("touchEnd", 0),
    ]:
        touches = [dict(zip("xy", place(-1, height), strict=True))] if height else []
        finger.send("Input.dispatchTouchEvent", {"type": phase, "touchPoints": touches})
    assert_interval(figure, -1, -1)
    expect(message).to_contain_text("Only the wedge")

    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "ArrowDown"):
        figure.locator(".handle").press(key)
    figure.get_by_label("99%").check()
    assert_interval(figure, 0, -1.05, alpha=0.01)
    high = medtest.lr_interval(0, 1, -1.05, 1, 0.01)[1]
    expect(figure.locator("[role=status]")).to_contain_text(f"to {high:.2f}")


def test_the_interval_explorer_orders_its_levels_and_shows_no_negative_zero(visit):
    figure = visit(page_with("interval-explorer")).locator(".interval-explorer")
    expect(figure.locator(".choice label")).to_have_text(["90%", "95%", "99%"])
    expect(figure.get_by_label("95%")).to_be_checked()
    for key in [*["Shift+ArrowLeft"] * 5, "ArrowLeft", *["Shift+ArrowDown"] * 6, "ArrowUp"]:
        figure.locator(".handle").press(key)
    expect(figure.locator(".estimate")).to_have_text("Estimate: −0.05 × 0.05 = 0.00")
    figure.get_by_label("90%").check()
    assert_interval(figure, -0.05, 0.05, alpha=0.1)


@pytest.mark.parametrize("name", FIGURES)
def test_the_browser_restores_no_control_behind_a_figures_back(visit, name):
    controls = visit(page_with(name)).locator(f".{name} :is(input, select)")
    assert set(controls.evaluate_all("all => all.map((one) => one.autocomplete)")) == {"off"}
