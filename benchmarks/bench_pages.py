"""How long each page of the built site takes to be ready, beside a page without formulas.

A page is ready when it has loaded, has its fonts, and has been painted with its wide formulas
fitted. Each visit starts with an empty cache. The rounds go through all the pages in turn, so that
a slow spell of the machine falls on every page alike.
"""

import argparse
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tools"))
from _chromium import find_chromium  # noqa: E402

BASELINE = "run"
TARGET = 2.5
WAIT_UNTIL_READY = """async () => {
  await document.fonts.ready;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  return performance.now();
}"""


class Load(NamedTuple):
    elapsed: float  # milliseconds
    processor: float  # milliseconds of the page's main thread, which other programs disturb less
    size: int  # bytes


def load(browser: Browser, path: Path) -> Load:
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        page = context.new_page()
        requested: list[str] = []
        page.on("request", lambda request: requested.append(request.url))
        session = context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.goto(path.as_uri())
        elapsed = page.evaluate(WAIT_UNTIL_READY)
        metrics = session.send("Performance.getMetrics")["metrics"]
    seconds = next(each["value"] for each in metrics if each["name"] == "TaskDuration")
    addresses = [urlsplit(url) for url in requested]
    files = {Path(url2pathname(each.path)) for each in addresses if each.scheme == "file"}
    return Load(elapsed, 1000 * seconds, sum(file.stat().st_size for file in files))


def report(loads: dict[str, list[Load]]) -> None:
    medians = {name: Load(*map(median, zip(*each, strict=True))) for name, each in loads.items()}
    baseline = medians[BASELINE]
    print(f"{'Page':24}{'ready, ms':>10}{'ratio':>7}{'processor, ms':>15}{'ratio':>7}{'MB':>6}")
    for name, page in sorted(medians.items(), key=lambda item: item[1].elapsed):
        print(
            f"{name:24}{page.elapsed:10.0f}{page.elapsed / baseline.elapsed:7.2f}"
            f"{page.processor:15.0f}{page.processor / baseline.processor:7.2f}"
            f"{page.size / 1e6:6.1f}"
        )
    slow = [name for name, page in medians.items() if page.elapsed > TARGET * baseline.elapsed]
    print(f"Over {TARGET} times as long as {BASELINE}: {', '.join(slow) or 'none'}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", help="files of book/, without .md (default: all)")
    parser.add_argument("--site", type=Path, default=ROOT / "_build" / "html")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    folder = args.site.resolve() / "book"
    if not folder.exists():
        print(f"The pages were not timed: no built book in {args.site}; run `make book`")
        return
    if 'class="math' in (folder / f"{BASELINE}.html").read_text(encoding="utf-8"):
        sys.exit(f"{BASELINE}.html has formulas, so it cannot be the baseline")
    names = args.pages or sorted(path.stem for path in folder.glob("*.html"))
    loads: dict[str, list[Load]] = {name: [] for name in [BASELINE, *names]}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        load(browser, folder / f"{BASELINE}.html")  # the browser's own start is not the page's
        for _ in range(args.rounds):
            for name in loads:
                loads[name].append(load(browser, folder / f"{name}.html"))
    report(loads)


if __name__ == "__main__":
    main()
