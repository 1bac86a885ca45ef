"""The interactive figures in JupyterLab, starting from a notebook that the site offers."""

import json
import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
from playwright.sync_api import expect

import medtest
from tests.browser.site import SITE

PATIENCE = 120_000  # milliseconds, for a busy machine
OTHERS = ["b-slider", "b-slider", "power-explorer", "region-explorer"]
SETTINGS = {"@jupyterlab/apputils-extension:notification": {"fetchNews": "false"}}


@contextmanager
def jupyter_lab(folder):
    """Serve ``folder`` on loopback, with no user's settings and no notebook trusted."""
    home, token = folder / ".jupyter", secrets.token_hex()
    home.mkdir()
    (home / "overrides.json").write_text(json.dumps(SETTINGS))
    places = [f"JUPYTER_{kind}_DIR" for kind in ("CONFIG", "DATA", "RUNTIME")] + ["IPYTHONDIR"]
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--LabApp.app_settings_dir={home}", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    env = os.environ | dict.fromkeys(places, str(home)) | {"JUPYTER_TOKEN": token}
    with subprocess.Popen([*command, "--ServerApp.log_level=ERROR"], cwd=folder, env=env) as server:
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            # The server writes this page after its .json file.
            while not list(home.glob("jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline, "no JupyterLab"
                time.sleep(0.1)
            (record,) = home.glob("jpserver-*.json")
            yield json.loads(record.read_text())["url"], token
        finally:
            server.terminate()


def run(cell):
    cell.locator(".jp-InputPrompt").click()
    before = cell.locator(".jp-InputPrompt").inner_text()
    cell.page.keyboard.press("Control+Enter")
    done = re.compile(rf"^(?!{re.escape(before)})\[\d+\]")
    expect(cell.locator(".jp-InputPrompt")).to_have_text(done, timeout=PATIENCE)


def test_the_figures_move_in_a_downloaded_notebook(browser, tmp_path):
    notebook = nbformat.read(SITE / "notebooks" / "mediation.ipynb", 4)
    (cell,) = (cell for cell in notebook.cells if "interactive.show" in cell.source)
    more = "\n".join(f"interactive.show({name!r})" for name in OTHERS)
    notebook.cells = [cell, nbformat.v4.new_code_cell(more)]
    nbformat.write(notebook, tmp_path / "mediation.ipynb")

    with jupyter_lab(tmp_path) as (address, token), browser.new_context() as context:
        outside, errors = [], []
        elsewhere = re.compile(f"^(?!{re.escape(address)})")
        context.route(elsewhere, lambda route: (outside.append(route.request.url), route.abort()))
        page = context.new_page()
        page.emulate_media(reduced_motion="reduce")
        page.goto(f"{address}lab/tree/mediation.ipynb?token={token}", timeout=PATIENCE)
        first, second = (page.locator(".jp-CodeCell").nth(i) for i in range(2))

        # Not trusted yet: the saved output is a picture that says what to do.
        expect(first.get_by_text("Run its cell")).to_be_visible(timeout=PATIENCE)
        assert first.locator("img").evaluate("image => image.naturalWidth") > 600
        assert len(first.locator(".jp-OutputArea-output").inner_text()) < 100
        expect(page.get_by_text("| Idle")).to_be_visible(timeout=PATIENCE)
        page.on("pageerror", lambda error: errors.append(str(error)))

        for _ in range(2):  # Running the cell again starts the figure afresh.
            run(first)
            expect(first.locator(".total")).to_have_text("0 studies")
            expect(first.locator("img")).to_be_hidden()
            first.get_by_role("button", name="Run 10,000").click()
            expect(first.locator(".message")).to_contain_text("where 5% was promised")

        run(second)
        one, other = (second.locator(".interactive.b-slider").nth(i) for i in range(2))
        one.locator("input").fill("0.8743")
        one.locator("input").press("ArrowUp")  # JupyterLab's own key for the cell above
        expect(one.locator(".message")).to_contain_text("Found it")
        expect(other.locator("output")).to_have_text("1.0000")

        power = second.locator("[data-test=LR] output")
        second.get_by_label("lambda 1").press("Home")
        expect(power).to_have_text(f"{medtest.LR(0.05).nrp(2):.4f}")
        jupyters_address = page.url
        second.locator(".handle").press("ArrowUp")
        expect(second.locator(".moved")).to_contain_text(f"{medtest.pvalue(2.6, 1.51):#.4g}")
        second.locator("[name=t1]").fill("2.60")
        second.locator("[name=t2]").press("1")  # and its key for "make this cell a heading"
        expect(second.locator(".headline")).to_have_text(f"{medtest.pvalue(2.6, 1):#.4g}")
        assert page.evaluate("location.href") == jupyters_address
        expect(page.locator(".jp-CodeCell")).to_have_count(2)
        expect(first.locator(".total")).to_have_text("10,000 studies")
        assert errors + outside == []
