PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
NODE_TOOLS ?= build/node
# Later releases of node-opcua need Node 22. The date holds what these depend on, as a lock file would.
NODE_PINS := @biomejs/biome@2.6.11 typescript@5.9.3 @types/node@20.19.43 aedes@0.51.3 node-opcua@2.160.0 --before=2026-12-30
NODE_INSTALLED := $(NODE_TOOLS)/installed-$(firstword $(shell echo $(NODE_PINS) | cksum))

.PHONY: demo test lint lint-scripts node-tools messages bench pictures pins

demo: .venv/installed
	@exec $(BIN)/carbonmeter demo $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest -n 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

node-tools: $(NODE_INSTALLED)

lint-scripts: node-tools
	.ci/scripts/lint $(NODE_TOOLS)/node_modules/.bin

messages: .venv/installed-dev
	$(BIN)/python -m tests.support.catalogue

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

pictures: .venv/installed-dev
	$(BIN)/python -m tests.support.pictures $(ARGS)

# The last numpy for Python 3.11 has no wheels for 3.15, so its pin does not hold there.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '.[dev]'
	build/pins/bin/pip list --format freeze --exclude carbonmeter --exclude pip --exclude setuptools \
		| sed 's/^numpy==.*/&; python_version < "3.15"/' > constraints.txt

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "carbonmeter needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(PIP) -e .
	$(BIN)/python -c 'from carbonmeter import programs; programs.postgres_folder(); programs.mosquitto()'
	@touch $@

$(NODE_INSTALLED):
	mkdir -p $(NODE_TOOLS)
	npm install --prefix $(NODE_TOOLS) --no-save --no-package-lock --ignore-scripts --no-audit --no-fund $(NODE_PINS)
	@rm -f $(NODE_TOOLS)/installed-*
	@touch $@

.venv/installed-dev: .venv/installed
	$(PIP) -e '.[dev]'
	@touch $@
