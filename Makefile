# The first of these that runs is used. Choose another with `make PYTHON=/path/to/python3.13 test`.
PYTHON ?= $(shell for p in python3 python3.11 python3.13; do \
	$$p -c 'import sys; sys.exit(sys.version_info[:2] not in ((3, 11), (3, 13)))' 2>/dev/null \
	&& echo $$p && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: demo test lint types bench dist matrix

demo: $(READY)
	$(BIN)/python examples/demo.py out

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

lint: types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy takes a package's name from its folder, and the checkout may have any name.
types: $(READY)
	links=$$(mktemp -d) && ln -s "$(CURDIR)" "$$links/small_pieces" && cd "$$links" && \
	"$(abspath $(BIN))/mypy" --config-file small_pieces/pyproject.toml \
		--cache-dir "$(CURDIR)/.mypy_cache" -p small_pieces; status=$$?; rm -r "$$links"; exit $$status

# Idle threads of the matrix library spin, which would count as processor time.
bench: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	OPENBLAS_NUM_THREADS=1 $(BIN)/python tools/bench.py $(TABLES)

dist: $(READY)
	$(BIN)/python tools/dist.py

matrix: $(READY)
	$(BIN)/python tools/matrix.py $(TESTS)

$(READY): pyproject.toml
	@"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info[:2] not in ((3, 11), (3, 13)))' 2>/dev/null || { \
		echo "Blender's Python module needs Python 3.11 or 3.13. Install one (for example with"; \
		echo "'uv python install 3.13' or pyenv), then run: make PYTHON=/path/to/python3.13 $(MAKECMDGOALS)"; \
		exit 1; }
	test -x $(BIN)/python || "$(PYTHON)" -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[blender,test,lint]"
	touch $@
