PYTHON ?= python3
UV := .tools/bin/uv
PYTEST := .venv/bin/pytest --numprocesses=2 --dist=loadfile --no-loadscope-reorder
EXAMPLES := hokke_hokkaido maiwashi_tsushima sim_aji

# Without bytecode, each of a build's many processes compiles the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: report test test-slow lint install install-for-use lock

# These compile modules as they first import them, which spares the many that they never do.
report test test-slow lint: SYNC_OPTIONS := --no-compile-bytecode

report: install-for-use
	.venv/bin/shigen build $(EXAMPLES)

test: install
	$(PYTEST) -m "not slow"

test-slow: install
	$(PYTEST) -m slow

lint: install
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

install-for-use: .venv/.usable

# With the tools for tests and lint.
install: .venv/.installed

# After changing the dependencies in pyproject.toml.
lock: $(UV)
	$(UV) lock
	$(UV) export --quiet --frozen --no-dev --no-editable \
		--no-hashes --no-header --no-annotate --output-file requirements.txt

.venv/.usable: pyproject.toml uv.lock | $(UV)
	$(UV) sync --locked --python $(PYTHON) --no-dev --inexact $(SYNC_OPTIONS)
	touch $@

.venv/.installed: pyproject.toml uv.lock | $(UV)
	$(UV) sync --locked --python $(PYTHON) $(SYNC_OPTIONS)
	touch $@

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv==0.13.15
