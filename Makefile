PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: test lint demo bench docs lock examples screenshot

test: lint
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

demo: $(VENV)/.run
	PATH="$(CURDIR)/$(BIN):$$PATH" sh examples/demo.sh

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(VENV)/.run
	$(BIN)/python -c 'from schemasync.reports.rules_text import rules_page; print(rules_page(), end="")' > docs/rules.md

# Keeps the versions that still fit. `make lock ARGS=--upgrade` takes the newest.
lock: | $(BIN)/python
	$(BIN)/pip install --quiet 'uv>=0.7'
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-annotate \
		--custom-compile-command 'make lock' --group build --output-file ci/requirements.txt pyproject.toml $(ARGS)

examples: $(VENV)/.dev
	$(BIN)/python -m tests.ci.examples

screenshot: $(VENV)/.dev
	$(BIN)/python -m tests.reports.dictionary.screenshot

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.run
