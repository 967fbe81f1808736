PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := $(VENV)/.ready

.PHONY: demo serve test test-windows lint bench install

demo: $(READY)
	mkdir -p out
	$(BIN)/locoplan solve samples/fleet.xlsx -o out/fleet.plan.xlsx

serve: $(READY)
	$(BIN)/locoplan serve

# Tests in one file share slow fixtures, so each file stays on one worker. Ordered by their
# counts of tests, the slowest files would come last.
test: $(READY)
	$(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

test-windows: $(READY)
	PYTHON=$(BIN)/python bash .ci/test-windows $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python -m benchmarks.solving $(ARGS)

install: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m locoplan.solver.warm_up
	touch $@
