PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The tests start many processes, and each would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test browser lint lint-js docs pictures lock

run: $(VENV)/.installed
	$(BIN)/copasym serve $(ARGS)

# Files go out in the order of their names. By default, those with a few slow tests would go last.
test: $(VENV)/.developer
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder \
		--ignore tests/browser $(ARGS)

browser: $(VENV)/.developer
	$(BIN)/pytest tests/browser $(ARGS)

lint: $(VENV)/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The only target that needs Node.
lint-js: node_modules/.installed
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

docs: $(VENV)/.developer
	$(BIN)/python -m scripts.reference
	$(BIN)/mkdocs build --strict --site-dir build/docs

pictures: $(VENV)/.developer
	$(BIN)/python -m scripts.pictures

# After a change to the dependencies in pyproject.toml. It needs uv.
COMPILE = uv pip compile -q pyproject.toml --universal --python-version 3.11 --no-header --no-annotate
lock:
	$(COMPILE) -o requirements.txt
	$(COMPILE) --all-extras -c requirements.txt -o requirements-dev.txt

node_modules/.installed: package-lock.json
	npm ci
	touch $@

$(VENV)/.installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Copasym needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@echo "Installing. The first time takes a minute or two."
	$(BIN)/python -m pip install -q -r requirements.txt
	$(BIN)/python -m pip install -q --no-deps -e .
	touch $@

# Most of pip's time goes on compiling modules that are never imported. Python caches the rest.
$(VENV)/.developer: export PIP_COMPILE = 0
$(VENV)/.developer: $(VENV)/.installed requirements-dev.txt
	$(BIN)/python -m pip install -q -r requirements-dev.txt
	touch $@
