"""The copy of a figure that a phone shows."""

import matplotlib.pyplot as plt
from matplotlib.text import Text

from medtest.book._narrow_figures import narrow_copy


def test_panels_are_stacked_and_labelled_and_the_original_is_untouched():
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3), sharey=True, layout="constrained")
    left.set_ylabel("power", fontsize=7)
    open_before = plt.get_fignums()
    narrow = narrow_copy(figure)
    open_after = plt.get_fignums()
    plt.close(figure)
    narrow.draw_without_rendering()

    top, bottom = narrow.axes
    assert bottom.get_position().y1 < top.get_position().y0
    assert bottom.get_ylabel() == "power"
    assert bottom.get_yticklabels()
    assert min(text.get_fontsize() for text in narrow.findobj(Text)) >= 10

    assert open_after == open_before
    assert (figure.get_figwidth(), left.yaxis.label.get_fontsize()) == (8, 7)
    assert right.get_ylabel() == ""
    assert right.get_position().x0 > left.get_position().x1
