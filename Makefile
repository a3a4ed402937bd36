PYTHON ?= python3
# Many tests wait for a clock, so it takes three test processes to keep one core busy.
TEST_PROCESSES ?= 6
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run test test-deploy test-faults lint lint-web bench launcher

run: .venv/installed
	@$(BIN)/parlour serve $(ARGS)

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses $(TEST_PROCESSES) --dist worksteal $(ARGS)

# This needs Docker and Compose. PYTHON_IMAGE, REDIS_IMAGE and POSTGRES_IMAGE name other base images.
test-deploy: .venv/installed-dev
	$(BIN)/python -m pytest tests/deploy -m docker --capture=no --exitfirst $(ARGS)

# This runs the long fault test and the check for growing memory; see docs/faults.md.
test-faults: .venv/installed-dev
	$(BIN)/python -m tests.faults run $(ARGS)
	$(BIN)/python -m tests.faults memory

lint: .venv/installed-dev lint-web
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# This needs Node.js and npm. `npx biome check --write` repairs the formatting.
lint-web: node_modules/.package-lock.json
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc

bench: .venv/installed
	$(BIN)/parlour bench $(ARGS)

# Run this after a change to the launcher's source. It needs a JDK.
launcher:
	javac --release 8 -Xlint:-options bots/launcher/ParlourLauncher.java

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Parlour needs Python 3.11 or later; name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	@touch $@ .venv/installed
