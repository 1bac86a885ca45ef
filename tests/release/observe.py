"""What a user's program can see of the package. Run under a release, this script records it.

    PYTHONPATH=RELEASE/src python tests/release/observe.py tests/release/COMMIT SITE

SITE is that release's built site, whose notebooks are kept without their prose and outputs. The
tests make the same observations of today's package, and compare.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import shutil
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import medtest
from medtest import simulation
from medtest._cli import main
from medtest.simulation.__main__ import main as simulate

MODULES = ["", ".simulation", ".plots", ".book"] + [
    f".book.{name}"
    for name in [
        "bounds",
        "precise",
        "certificate",
        "table4",
        "estress",
        "replication",
        "interactive",
    ]
]

TESTS = ["LR(.05)", "Sobel(.1)", "Exact(.05)", "VG2()", "SimplyAugmented(.05)", "Truncated(.01)"]
METHODS = [
    *("boundary([.5, 1.5, 3])", "rejects([1.5, 2.5], [1.55, 1])", "power([0, 2], 5)"),
    *("nrp([0, 4])", "discrepancy(3)", "alpha", "name"),
]
MODEL = "data, x='x', m='m', y="
EXPRESSIONS = [
    *(f"medtest.{test}.{method}" for test in TESTS for method in METHODS),
    *(f"medtest.{name}([.5, 4], 2)" for name in ("chi2_pdf", "chi2_cdf", "chi2_sf")),
    *(f"medtest.{name}_{f}([.5, 4], 2, 1)" for name in ("min", "max") for f in ("pdf", "cdf")),
    *(f"medtest.{name}pvalue([1.12, -2.5], [1.13, 6])" for name in ("", "lr_", "sobel_")),
    "medtest.order_pdf(1, [2, 3], 1, 4)",
    "medtest.critical_value([.01, .05])",
    "medtest.optimal_b([.01, .05], eps=1e-6)",
    "medtest.truncated_b(.05)",
    "medtest.pointwise_b(.05, [0, 5])",
    "medtest.Exact(.25).knots",
    "medtest.SimplyAugmented(.05, b=.86).discrepancy_slope(2)",
    "medtest.SimplyAugmented(.05).stationary_points(lam_max=20)",
    f"medtest.mediation_test({MODEL}'y', covariates=['age', 'site'], bootstrap=200).to_frame()",
    f"medtest.mediation_test({MODEL}'event', outcome='probit', cov_type='nonrobust').to_frame()",
    "medtest.mediation_test_from_fits(*fits(data), x='x', m='m', alpha=.1).to_dict()",
    "simulation.linear(12, [0, .5], theta1=.4, sd='abs', cov_type=['HC0', 'HC1', 'HC2', 'HC3'],"
    " small_sample=True, intercept=True, replications=500)",
    "simulation.logit(16, [0, 1, 3], errors='t5', engine='numpy', replications=500)",
    "simulation.bootstrap(20, .5, theta1=[0, .5], resamples=99, replications=60)",
    "medtest.mediation_paths(data, x='site', m=['m', 'age'], y='y', bootstrap=50).to_frame()",
    f"medtest.mediation_test({MODEL}'y', cluster='school', weights='w').to_frame()",
    "medtest.study_power(n=[40, 90], theta1=.4, theta2=.3, cov_type='nonrobust')",
    "simulation.linear(12, .5, cov_type='HC3', small_sample='satterthwaite', replications=300)",
    "medtest.lr_interval([.5, .1], [.2, .1], [.3, -.4], [.1, .3], alpha=.1)",
    f"medtest.mediation_test({MODEL}'y', covariates='school', cluster='school').to_dict()",
]

RUN = "run study.csv --x x --m m --y "
COMMANDS = [
    "pvalue 1.12 -1.13",
    "pvalue 1,96 4.00 --alpha 0.01",
    RUN + "y",
    *(f"{RUN}y --covariates age site --cov-type {t}" for t in ("nonrobust", "HC0", "HC1", "HC2")),
    RUN + "y --covariates age --covariates site --no-small-sample --alpha 0.1",
    RUN + "y --covariates age site --bootstrap 300 --seed 4",
    RUN + "event --covariates age site --outcome logit --bootstrap 60",
    RUN + "event --covariates site --outcome probit --bootstrap 60 --seed 1",
    RUN + "y --covariates wave --categorical wave --missing 3",
    "run study.csv --x arm --m m --y y",
    "run study.txt --x x --m m --y y --covariates région --header-row 2 --encoding cp850"
    " --separator tab --decimal , --not-missing NA",
    "run study.xlsx --x x --m m --y y --sheet 2",
    RUN + "y --covariates age --small-sample satterthwaite",
    RUN + "y --cluster school --bootstrap 100",
    RUN + "y --covariates age --cov-type cautious",
    RUN + "event --outcome logit --cluster school --weights w",
    "run study.csv --x site --reference north --m m age --y y",
    "run study.csv --x arm --reference treated --m m --y y --weights w",
    "plan --theta1 0.5 --theta2 0.3 --cov-type nonrobust --power 0.9",
    "plan --theta1 0.5 --theta2 0.3 --treated 0.4 --covariates 2 --n 300 --test LR",
]

CHECKPOINTS = {
    "linear": "simulation.linear([8, 9], [0, .6], theta1=.5, errors='t5', sd=['abs', 'exp'],"
    " cov_type=['HC0', 'HC3'], small_sample=True, replications=20_500, checkpoint=path)",
    "logit": "simulation.logit(12, [0, 1], engine='numpy', replications=10_200, checkpoint=path)",
    "bootstrap": "simulation.bootstrap(15, .5, resamples=39, replications=600, checkpoint=path)",
}


def signatures():
    """Every public name, with the arguments of each function and the members of each class."""
    found = {}
    for suffix in MODULES:
        module = import_module(f"medtest{suffix}")
        for name in module.__all__:
            label, thing = f"medtest{suffix}.{name}", getattr(module, name)
            is_result = dataclasses.is_dataclass(thing)  # their constructors are private
            found[label] = [] if is_result else arguments(thing)
            if inspect.isclass(thing):
                fields = [field.name for field in dataclasses.fields(thing)] if is_result else []
                for member in [*fields, *dir(thing)]:
                    if not member.startswith("_"):
                        found[f"{label}.{member}"] = arguments(getattr(thing, member, None))
    return found


def arguments(thing):
    if not (inspect.isfunction(thing) or inspect.isclass(thing)):
        return []
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(thing).parameters.values()
    ]


def printed(function, words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        assert not function(words)
    return out.getvalue()


def options():
    helps = {name: printed(main, [*name.split()[1:], "--help"]) for name in PROGRAMS}
    helps["simulation"] = printed(simulate, ["--help"])
    return {name: sorted(set(re.findall(r"--[a-z-]+[a-z]", text))) for name, text in helps.items()}


PROGRAMS = ["medtest", "medtest run", "medtest pvalue", "medtest plan"]


def fits(data):
    import statsmodels.formula.api as smf

    errors = {"cov_type": "cluster", "cov_kwds": {"groups": np.arange(len(data)) // 4}}
    return [smf.ols(f, data).fit(**errors) for f in ("m ~ x + age", "y ~ x + m + age")]


def value(expression, folder, path=None):
    names = {"medtest": medtest, "simulation": simulation, "fits": fits, "path": path}
    return plain(eval(expression, names | {"data": pd.read_csv(folder / "study.csv")}))


def plain(found):
    if isinstance(found, pd.DataFrame):
        return found.astype(object).where(found.notna(), None).to_dict("list")
    return found if isinstance(found, dict) else np.asarray(found).tolist()


def output(command, folder):
    with contextlib.chdir(folder):
        return json.loads(printed(main, [*command.split(), "--json"]))


def write_inputs(folder):
    rng = np.random.default_rng(11)
    x, age, u1, u2 = rng.normal(size=(4, 60)).round(3)
    m = (0.5 * x + 0.3 * age + u1).round(3)
    data = pd.DataFrame({"x": x, "m": m, "y": (0.4 * m + u2).round(3), "age": age})
    data["event"] = (data.y + rng.logistic(size=60) > 0).astype(int)
    data["arm"] = np.where(x > 0, "treated", "control")
    data["site"] = rng.choice(["north", "east", "west"], 60)
    data["wave"] = rng.choice([1, 2, 3, 4], 60)
    data["school"], data["w"] = np.arange(60) // 5, rng.uniform(0.5, 2, 60).round(2)
    data.to_csv(folder / "study.csv", index=False)
    regions = data[[*"xmy"]].assign(région=rng.choice(["EU", "NA"], 60))
    text = "Pilot\n" + regions.to_csv(index=False, sep="\t", decimal=",")
    (folder / "study.txt").write_text(text, encoding="cp850")
    with pd.ExcelWriter(folder / "study.xlsx") as book:
        data[[*"xmy"]].head(20).to_excel(book, sheet_name="pilot", index=False)
        data[[*"xmy"]].tail(40).to_excel(book, sheet_name="main", index=False)


def record(folder):
    folder.mkdir(exist_ok=True)
    write_inputs(folder)
    resumed = {}
    for name, expression in CHECKPOINTS.items():
        path = folder / f"{name}.jsonl"
        path.unlink(missing_ok=True)
        resumed[name] = value(expression, folder, path)
        path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    scratch = folder / "checkpoints"
    words = ["--replications=40", "--jobs=1", f"--output={folder}", f"--checkpoints={scratch}"]
    simulate(["heteroskedasticity", *words])
    shutil.rmtree(scratch)
    seen = {
        "signatures": signatures(),
        "options": options(),
        "values": {expression: value(expression, folder) for expression in EXPRESSIONS},
        "outputs": {command: output(command, folder) for command in COMMANDS},
        "resumed": resumed,
        "loaded": {"sum": plain(simulation.load("heteroskedasticity", folder).rejections.sum())},
    }
    sections = (
        f'"{name}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in part.items()) + "\n}"
        for name, part in seen.items()
    )
    (folder / "seen.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")


def record_notebooks(folder, site):
    code = {}
    for path in sorted(site.glob("notebooks/*.ipynb")):
        _, *cells = json.loads(path.read_text(encoding="utf-8"))["cells"]  # the first installs
        runs = [c for c in cells if c["cell_type"] == "code"]
        code[path.stem] = [["".join(c["source"]), c["metadata"].get("tags", [])] for c in runs]
    lines = ",\n".join(json.dumps({name: cells})[1:-1] for name, cells in code.items())
    (folder / "notebooks.json").write_text("{\n" + lines + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
    record_notebooks(Path(sys.argv[1]), Path(sys.argv[2]))
