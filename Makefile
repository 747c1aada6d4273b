PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: test lint demo bench docs

test: lint
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd ci && ../$(BIN)/mypy --strict --cache-dir=../.mypy_cache/ci *.py
	$(BIN)/lint-imports

demo: $(VENV)/.run
	PATH="$(CURDIR)/$(BIN):$$PATH" sh examples/demo.sh

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(VENV)/.run
	$(BIN)/python -c 'from schemasync.reports.rules_text import rules_page; print(rules_page(), end="")' > docs/rules.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.run
