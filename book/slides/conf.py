"""Sphinx's settings for the decks. ``python tools/slides.py`` builds them."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "_ext"))

project = "Testing for Mediation"
language = "en"
root_doc = "one-lecture"
extensions = ["myst_parser", "sphinx_revealjs", "slide_markup"]
myst_enable_extensions = ["attrs_block", "colon_fence", "dollarmath"]
html_math_renderer = "mathml"
html_copy_source = False
templates_path = ["_templates"]

revealjs_static_path = ["_static"]
revealjs_style_theme = "slides.css"
revealjs_css_files = ["fonts/stix-two-math.css"]
revealjs_script_plugins = [{"name": "RevealNotes", "src": "revealjs/plugin/notes/notes.js"}]
revealjs_script_conf = """{
    width: 1280, height: 720, margin: 0.02, center: false, transition: "none",
    hash: true, slideNumber: "c/t", controls: true, controlsTutorial: false,
    navigationMode: "linear", scrollActivationWidth: null, defaultTiming: 120,
    pdfSeparateFragments: false, pdfMaxPagesPerSlide: 1,
}"""
# The parts of reveal.js that no deck loads: several megabytes.
exclude_patterns = [
    "revealjs/css",
    "revealjs/dist/theme",
    "revealjs/plugin/[hmsz]*",
    "**.map",
    "**.esm.js",
]
