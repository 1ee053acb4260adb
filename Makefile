# Each target sets up what it needs in $(VENV). Only Python 3.11+ and make are required.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DEMO := --p 5 --m 4 --n 3

.PHONY: demo test test-slow lint

demo: $(VENV)/.installed
	mkdir -p out
	$(BIN)/revcomp compile $(DEMO) -o out/indexer.rnl
	$(BIN)/revcomp verify out/indexer.rnl
	$(BIN)/revcomp cost out/indexer.rnl
	$(BIN)/revcomp compile $(DEMO) -o out/indexer.qasm
	$(BIN)/revcomp instance $(DEMO) --seed 1 -o out/instance.json
	$(BIN)/revcomp sample --instance out/instance.json --weights optimal --shots 5 --seed 1
	$(BIN)/revcomp estimate --p 31 --m 30 --n 19 --ell 10

test: $(VENV)/.installed-test
	$(BIN)/pytest -n 2 -m "not slow"

test-slow: $(VENV)/.installed-test $(VENV)/.installed-qualtran $(VENV)/.installed-notebook
	$(BIN)/pytest -n 2 -m slow

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	VENV="$(abspath $(VENV))" bash .ci/typecheck

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'revcomp needs Python 3.11 or later; name one, as in: make PYTHON=python3.12' >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
