PYTHON ?= python3
BIN := .venv/bin
# $(HAS)-NAME records that requirements/NAME.txt is installed.
HAS := .venv/has
# With wheels only, a system that lacks one gets an error at once, and not a long compilation.
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check \
	--only-binary :all: --constraint requirements.txt
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

# The work is spread over processes; threads inside BLAS would only compete with them.
export OMP_NUM_THREADS ?= 1
export OPENBLAS_NUM_THREADS ?= 1
# The install compiles nothing, so each module must be cached when it is first imported.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book pdf test quick lint compare notebooks lab handouts homework marks data simulations bench pins clean
# Two installs must not write to .venv at once.
.NOTPARALLEL:

book: $(HAS)-book
	$(BIN)/python tools/build.py

pdf: $(HAS)-pdf book
	$(BIN)/python tools/pdf.py
	$(BIN)/python tools/offer_pdf.py

test: $(HAS)-test lint book
	$(PYTEST)

quick: lint
	$(PYTEST) -m "not slow" --ignore tests/browser --ignore tests/homework \
		$(addprefix --ignore ,$(filter-out %/test_form.py,$(wildcard tests/notebooks/test_*.py)))

lint: $(HAS)-check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

compare: $(HAS)-check
	$(BIN)/python tools/compare.py

notebooks: $(HAS)-lab
	$(BIN)/jupytext --sync $$(grep -l '^jupytext:' book/*.md)

# Copies, so that a rebuild never overwrites a reader's work.
lab: $(HAS)-lab book
	mkdir -p lab
	for f in _build/html/notebooks/*.ipynb; do [ -e "lab/$${f##*/}" ] || cp "$$f" lab/; done
	$(BIN)/jupyter-lab lab

handouts: book
	$(BIN)/python tools/handouts.py

# The shell reads CLASS, SEED and FOLDER from the environment, so they may hold spaces and quotes.
homework: $(HAS)-book
	$(if $(and $(WEEK),$(CLASS),$(SEED)),,$(error Use: make homework WEEK=1 CLASS=FILE SEED="a phrase"))
	@$(BIN)/python tools/homework.py hand-out $(WEEK) "$$CLASS" --seed="$$SEED" \
		--folder "$${FOLDER:-homework}"

marks: $(HAS)-homework
	$(if $(WEEK),,$(error Use: make marks WEEK=1))
	@$(BIN)/python tools/homework.py mark $(WEEK) --folder "$${FOLDER:-homework}" \
		$(addprefix --seconds=,$(LIMIT))

data: $(HAS)-book
	$(BIN)/python -m medtest.book.estress download

simulations: $(HAS)-fast
	$(BIN)/python -m medtest.simulation

bench: $(HAS)-fast $(HAS)-bench $(HAS)-pdf book
	for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit 1; done

# Keeps every pin that still fits. UPGRADE=NAME moves one.
pins: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip compile --quiet pyproject.toml requirements/*.txt --extra notebooks \
		--constraints requirements/wheels.in --universal \
		--python-version 3.11.0 --fork-strategy fewest --no-annotate \
		--custom-compile-command "make pins" --output-file requirements.txt \
		$(addprefix --upgrade-package=,$(UPGRADE))
	$(BIN)/python tools/check_wheels.py requirements.txt

clean:
	rm -rf _build

$(BIN)/pip:
	@$(PYTHON) tools/check_python.py
	$(PYTHON) -m venv .venv

$(HAS)-book: requirements/book.txt requirements.txt pyproject.toml | $(BIN)/pip
	$(INSTALL) -r $< -e ".[notebooks]"
	touch $@

$(HAS)-%: requirements/%.txt $(HAS)-book
	$(INSTALL) -r $<
	touch $@

$(HAS)-test: $(HAS)-check $(HAS)-pdf $(HAS)-homework
