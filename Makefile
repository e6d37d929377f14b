PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --dist loadgroup --max-worker-restart 0
# The packages are installed without bytecode, so Python has to be free to write it.
unexport PYTHONDONTWRITEBYTECODE
CHECK_VERSION = import sys; sys.exit(sys.version_info < (3, 11) and "cebench needs Python 3.11 or later, but $(PYTHON) \
	is %d.%d. Name a newer one, as in: make run PYTHON=python3.12" % sys.version_info[:2])

.PHONY: run reproduce test test-slow lint check revisions bench clean

run: .venv/base
	@$(BIN)/cebench run configs/edea.yaml

reproduce: .venv/base
	@for config in edea edea-sweeps eaps genocop2 papers; do $(BIN)/cebench run configs/$$config.yaml || exit; done

test: .venv/with-test
	$(PYTEST) -m "not slow"

test-slow: .venv/with-test
	$(PYTEST) -m slow

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

check: .venv/with-test
	@for baseline in results/baselines/*/; do \
		$(BIN)/cebench check configs/$$(basename $$baseline).yaml || exit; \
	done

revisions: .venv/with-test
	@$(BIN)/python -m tests.revisions

bench: .venv/with-bench
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf .venv

# An environment that an earlier attempt left unfinished, perhaps with another Python, is made anew.
.venv/base: pyproject.toml
	@test -e $@ || { $(PYTHON) -c '$(CHECK_VERSION)' && $(PYTHON) -m venv --clear .venv; }
	@echo "Installing cebench into .venv" >&2
	@$(BIN)/pip install -q --no-compile -e .
	@touch $@

.venv/with-%: .venv/base
	@$(BIN)/pip install -q --no-compile -e ".[$*]"
	@touch $@
