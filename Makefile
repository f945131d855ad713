PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint benchmark

demo: $(VENV)/product
	$(BIN)/overstrength check sample_data/brewery.csv --limits aquatera-3246
	$(BIN)/overstrength quote sample_data/brewery.csv --tariff aquatera-3246-d1 --period 2025-06 --volume "1000 m3"
	$(BIN)/overstrength demo

test: $(VENV)/test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/test $(VENV)/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/test
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "overstrength needs Python 3.11 or newer; name one with make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/product: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV). The first time takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

$(VENV)/test $(VENV)/lint: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[$(@F)]"
	@touch $@ $(VENV)/product
