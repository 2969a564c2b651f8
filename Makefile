PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --constraint requirements.lock
# On every core, which pip does not do. Some libraries hold files that are not meant to compile.
COMPILE := $(BIN)/python -W ignore -m compileall -qq -j 0 -x "/tests/" $(VENV) mdirp dashboard || true

.PHONY: run test lint lock

# Flags go in ARGS: make run ARGS="--port 8600 --no-browser"
run: $(VENV)/.app
	$(BIN)/mdirp $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m tests.prepare
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pins the newest versions that pyproject.toml allows. Needs uv.
lock:
	uv pip compile --quiet --upgrade --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml --output-file requirements.lock

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "mdirp needs Python 3.11 or later. Name one: make $(MAKECMDGOALS) PYTHON=python3.11"; exit 1; }
	@$(PYTHON) -I mdirp/platforms.py
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.app: pyproject.toml requirements.lock | $(VENV)/pyvenv.cfg
	@echo "Installing mdirp and its libraries into $(VENV). This takes a minute or two, once."
	$(INSTALL) --editable .
	@$(COMPILE)
	@$(BIN)/python -m mdirp.places
	@touch $@

$(VENV)/.dev: pyproject.toml requirements.lock | $(VENV)/pyvenv.cfg
	@echo "Installing mdirp and its test tools into $(VENV). This takes a minute or two, once."
	$(INSTALL) --editable ".[dev,cluster]"
	@$(COMPILE)
	@touch $@ $(VENV)/.app
