"""ESTRESS with and without the rows. The real ones are used only where they can be found."""

import hashlib
import json
import re
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata
import statsmodels.formula.api as smf
from pandas.testing import assert_frame_equal

import medtest
from medtest.book import _estress_rows, _estress_summaries, data_path, estress

STORED = ["estress-moments.json", "estress-results.json"]
TABLES = ["diagnostics", "covariance_types", "cutoffs", "larger_samples"]
PAPER = {"cov_type": "nonrobust", "small_sample": False}
ROLES = {"x": "estress", "m": "affect", "y": "withdraw", "covariates": ["ese", "tenure"]}


@pytest.fixture(autouse=True)
def no_real_address(monkeypatch):
    monkeypatch.setattr(_estress_rows, "URL", None)


@pytest.fixture
def data(tmp_path, monkeypatch):
    """A data folder with the stored figures and no rows, in place of the checkout's."""
    folder = tmp_path / "data"
    folder.mkdir()
    for name in STORED:
        shutil.copy(data_path(name), folder)
    for module in (estress, _estress_rows):
        monkeypatch.setattr(module, "data_path", lambda name="": folder / name)
    monkeypatch.setattr(estress, "output_folder", lambda: folder)
    monkeypatch.delenv("MEDTEST_ESTRESS", raising=False)
    return folder


@pytest.fixture
def made_up(data, monkeypatch):
    """Random rows of the right shape, which the reader is told to accept."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.uniform(1, 7, (262, 7)), columns=_estress_rows.COLUMNS)
    rows = rows.assign(sex=np.arange(262) % 2.0, tenure=rng.exponential(2, 262)).round(2)
    monkeypatch.setattr(_estress_rows, "VALUES_SHA256", _estress_rows.fingerprint(rows))
    return rows


@pytest.fixture
def real():
    path = _estress_rows.locate()
    if path is None:
        pytest.skip("needs the ESTRESS rows: run `make data` or set MEDTEST_ESTRESS")
    return _estress_rows.read(path)


def save(rows, path):
    if path.suffix == ".csv":
        rows.to_csv(path, index=False)
    else:
        rdata.write_rda(path, {"estress": rows})
    return path


def stored(name):
    return json.loads(data_path(name).read_text(encoding="utf-8"))


def assert_same_results(first, second):
    for name in TABLES:
        assert_frame_equal(getattr(first, name), getattr(second, name), rtol=1e-6, atol=0)
    assert first.leave_one_out.tolist() == second.leave_one_out.tolist()


def test_moments_alone_give_the_application(data):
    """Any rows with the stored moments must give the same fit, so statsmodels can check them."""
    study = estress.load()
    noise = np.random.default_rng(0).normal(size=(study.n, 5))
    white = np.linalg.qr(noise - noise.mean(axis=0)).Q * np.sqrt(study.n - 1)
    twin = study.means + pd.DataFrame(
        white @ np.linalg.cholesky(study.cov).T, columns=study.cov.index
    )
    first = smf.ols("affect ~ estress + ese + tenure", twin).fit()
    second = smf.ols("withdraw ~ estress + affect + ese + tenure", twin).fit()
    assert first.params.round(4).tolist() == [2.0328, 0.1606, -0.2451, 0.4795]
    assert second.params.round(4).tolist() == [1.3229, -0.1776, 0.5249, 0.0772, 1.6398]
    t1, t2 = first.tvalues["estress"], second.tvalues["affect"]
    assert f"{t1:.6f} {t2:.6f} {medtest.pvalue(t1, t2):.6f}" == "1.120058 1.129658 0.005483"
    ordinary = study.covariance_types.loc["nonrobust"]
    assert [ordinary.t1, ordinary.t2] == pytest.approx([t1, t2], rel=1e-7)


def test_without_rows_the_results_are_stored(data, monkeypatch):
    monkeypatch.setenv("MEDTEST_ESTRESS", "")
    study = estress.load()
    assert not study.recomputed
    assert "Other results: stored" in repr(study)
    assert study.diagnostics.round(4).to_numpy().tolist() == [[0.5078, 0.2016], [0.1848, 0.1019]]
    assert (study.leave_one_out <= 0.05).sum() == 8


def test_stored_results_match_the_real_rows(real, request):
    recomputed = estress.load()
    request.getfixturevalue("data")
    from_file = estress.load()
    assert recomputed.recomputed and not from_file.recomputed
    assert_same_results(recomputed, from_file)


def test_stored_moments_match_the_real_rows(real):
    study = estress.load()
    sample = real.query("sex == 0 and tenure < 0.6")[study.cov.index].to_numpy()
    assert study.n == len(sample)
    np.testing.assert_allclose(study.means, sample.mean(axis=0), rtol=1e-12)
    np.testing.assert_allclose(study.cov, np.cov(sample.T), rtol=1e-12)


def test_the_chapter_gives_the_ranges_of_the_real_rows(real):
    chapter = (Path(__file__).parents[2] / "book" / "estress.md").read_text(encoding="utf-8")
    printed = re.findall(r"^\| \$\w\$, `(\w+)` \|.*\| (\d) to (\d) \|$", chapter, re.MULTILINE)
    assert {name: (int(low), int(high)) for name, low, high in printed} == {
        name: (real[name].min(), real[name].max()) for name in ("estress", "affect", "withdraw")
    }


def test_the_summary_of_everyone_gives_the_interval(made_up, data):
    save(made_up, data / "estress.csv")
    row = estress.load().larger_samples.loc["everyone, default"]
    paths = row.theta1, row.theta1 / row.t1, row.theta2, row.theta2 / row.t2
    result = medtest.mediation_test(made_up, **ROLES | {"covariates": ["ese", "tenure", "sex"]})
    ends = medtest.lr_interval(*paths, df1=row.n - 5, df2=row.n - 6)
    assert ends == pytest.approx(result.lr_interval, rel=1e-6)


def test_stored_files_carry_credit_and_nothing_about_one_person():
    for name in STORED:
        assert stored(name)["format_version"] == 1
        assert "Pollack" in stored(name)["credit"]
    results = stored("estress-results.json")
    left_out = results["leave_one_out"]
    assert left_out == sorted(left_out)
    by_cutoff = [v for row in results["cutoffs"].values() for k, v in row.items() if k != "n"]
    assert all(p == float(f"{p:.2g}") for p in left_out + by_cutoff)


def test_a_later_format_is_refused(data):
    (data / STORED[0]).write_text('{"format_version": 2}')
    with pytest.raises(ValueError, match="format version 2"):
        estress.load()


@pytest.mark.parametrize("suffix", [".csv", ".rda"])
@pytest.mark.parametrize("way", ["absolute", "relative to the checkout", "by hand"])
def test_rows_are_found(made_up, data, monkeypatch, suffix, way):
    path = save(made_up, data / f"{'estress' if way == 'by hand' else 'mine'}{suffix}")
    if way != "by hand":
        monkeypatch.setenv(
            "MEDTEST_ESTRESS", str(path if way == "absolute" else f"data/{path.name}")
        )
    assert_frame_equal(_estress_rows.read(_estress_rows.locate()), made_up, check_column_type=False)


@pytest.mark.slow
def test_with_rows_the_results_are_recomputed_and_refresh_stores_them(made_up, data):
    path = save(made_up.iloc[::-1, ::-1], data / "estress.csv")
    recomputed = estress.load()
    assert "Other results: recomputed" in repr(recomputed)
    sample = made_up.query("sex == 0 and tenure < 0.6")
    expected = medtest.mediation_test(sample, **ROLES, **PAPER).pvalue
    assert recomputed.covariance_types.pvalue["nonrobust"] == pytest.approx(expected)
    assert len(recomputed.leave_one_out) == len(sample)

    estress._main(["refresh"])
    path.unlink()
    from_file = estress.load()
    assert not from_file.recomputed
    assert_same_results(recomputed, from_file)
    assert_frame_equal(from_file.cov, sample[_estress_summaries.VARIABLES].cov())


def test_refresh_without_rows_says_what_to_do(data, capsys):
    with pytest.raises(SystemExit, match="2"):
        estress._main(["refresh"])
    assert "make data" in capsys.readouterr().err


def test_a_missing_file_is_an_error_even_with_rows_in_the_data_folder(made_up, data, monkeypatch):
    save(made_up, data / "estress.csv")
    monkeypatch.setenv("MEDTEST_ESTRESS", str(data / "absent.csv"))
    with pytest.raises(
        ValueError, match=r"MEDTEST_ESTRESS names .*absent.csv, which is not a file"
    ):
        estress.load()


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("a.csv", lambda rows, path: save(rows.drop(columns="ese"), path), "lacks the columns ese"),
        ("a.csv", lambda rows, path: save(rows[1:], path), "261 rows, not 262"),
        ("a.csv", lambda rows, path: save(rows.assign(sex=1 - rows.sex), path), "values differ"),
        ("a.csv", lambda rows, path: save(rows.assign(age="old"), path), "values differ"),
        ("a.csv", lambda rows, path: path.write_text(""), "cannot be read as .csv"),
        ("a.rda", lambda rows, path: path.write_text("<html>"), "cannot be read as .rda"),
        ("a.rda", lambda rows, path: rdata.write_rda(path, {"other": rows}), "no R object"),
        ("a.sav", lambda rows, path: path.write_text(""), "must end in .rda or .csv"),
    ],
)
def test_a_wrong_file_is_refused_with_the_cause(made_up, data, monkeypatch, name, write, cause):
    write(made_up, data / name)
    monkeypatch.setenv("MEDTEST_ESTRESS", str(data / name))
    with pytest.raises(ValueError, match=f"MEDTEST_ESTRESS.* is not the ESTRESS data: .*{cause}"):
        estress.load()


@pytest.fixture
def served(made_up, tmp_path, monkeypatch, no_real_address):
    """A made-up file on a loopback server, in place of the published one."""
    (tmp_path / "site").mkdir()
    path = save(made_up, tmp_path / "site" / "estress.rda")
    handler = partial(SimpleHTTPRequestHandler, directory=path.parent)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        url = f"http://127.0.0.1:{server.server_port}/estress.rda"
        monkeypatch.setattr(_estress_rows, "URL", url)
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        monkeypatch.setattr(_estress_rows, "FILE_SHA256", digest)
        yield path
        server.shutdown()
        thread.join()


def test_an_installed_package_downloads_to_the_cache(served, data, tmp_path, monkeypatch):
    monkeypatch.setattr(_estress_rows, "IN_CHECKOUT", False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    estress._main(["download"])
    assert _estress_rows.locate() == tmp_path / "cache" / "medtest" / "estress.rda"
    assert sorted(path.name for path in data.iterdir()) == STORED
    _estress_rows.locate().rename(data / "estress.rda")  # where version 0.1 put it
    assert _estress_rows.locate() == data / "estress.rda"


def test_download_fetches_once(served, data):
    estress._main(["download"])
    assert _estress_rows.locate().read_bytes() == served.read_bytes()
    served.unlink()
    assert _estress_rows.download() == (data / "estress.rda").resolve()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b"changed"), "SHA256"),
        (lambda path: path.write_bytes(b"<html>Please log in</html>"), "by hand"),
        (lambda path: path.unlink(), "by hand"),
    ],
)
def test_a_failed_download_leaves_nothing(served, data, capsys, spoil, message):
    spoil(served)
    with pytest.raises(SystemExit, match="2"):
        estress._main(["download"])
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in data.iterdir()) == STORED
