"""The stored study of the level, and a seeded sample of it."""

import cautious_level
import numpy as np
import pandas as pd
import pytest

from medtest.book import data_path


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["40 of 200 treated; mediator 1 in 5%", "One cluster of 200 and 49 of 4; ICC 0.5"]
)
def test_a_sample_of_the_level_study(name):
    design = cautious_level.GROUPS["first"][name]
    table = cautious_level.along_the_null(design._replace(theta1=design.theta1[:1]), 400, seed=99)
    stored = pd.read_csv(data_path("cautious-level.csv")).query("design == @name")
    default, both = (table[column].max() / 400 for column in ("default", "both"))
    assert both < 0.055 and default > 0.09
    assert default == pytest.approx((stored.default / stored.studies).max(), abs=0.05)


def test_the_study_shifts_a_slope_as_new_data_would(run):
    design = cautious_level.rows(30)
    found, _ = cautious_level.fits(design, 0, 0, 1, seed=5)
    data = pd.DataFrame(design.draw(np.random.default_rng(5), 0, 0))
    moved = run(data.assign(m=data.m + 0.7 * data.x), cov_type="cautious")
    expected = [[moved.theta1 - 0.7, moved.se1, moved.df1], [moved.theta2, moved.se2, moved.df2]]
    np.testing.assert_allclose(found[0, :, 1], expected)


def test_the_stored_study_has_every_design_and_supports_the_claims():
    table = pd.read_csv(data_path("cautious-level.csv")).set_index(["group", "design"])
    rates = table.div(table.studies, axis=0)
    for group, designs in cautious_level.GROUPS.items():
        assert set(rates.loc[group].index) == set(designs)
    assert rates.loc[["first", "fresh", "clean"]].both.max() <= 0.055
    assert rates.loc["clean"].loc["Normal, n = 30"].warned.max() < 0.05
    assert rates.loc["skewed"].skewness_note.min() > 0.99


def test_the_note_on_few_clusters_quotes_the_stored_coverage(data, run):
    found = run(data.assign(id=np.arange(120) % 10), cluster="id", bootstrap=100)
    (note,) = [note for note in found.notes if "too narrow" in note]
    table = pd.read_csv(data_path("cluster-coverage.csv")).query("theta2 == 2 and clusters < 40")
    assert len(table) == 3
    for row in table.itertuples():
        assert f"{row.bootstrap / row.studies:.0%} with {row.clusters}" in note
