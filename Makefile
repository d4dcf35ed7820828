# Every target does its own set-up. docs/install.md describes the targets and the variables.

VENV ?= .venv$(if $(filter-out jazzy,$(WHEELS)),-$(WHEELS))
BIN = $(abspath $(VENV))/bin
# With a sourced ROS, a tool may be the system's and have no script in BIN. Hence `python -m`.
TEST_ENV = PATH="$(BIN):$$PATH" ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
PYTEST = $(TEST_ENV) $(BIN)/python -m pytest

# Asking for wheels means that a sourced ROS must not show through.
ifdef WHEELS
unexport AMENT_PREFIX_PATH CMAKE_PREFIX_PATH LD_LIBRARY_PATH PYTHONPATH ROS_DISTRO
endif

.PHONY: setup setup-gazebo demo paper gazebo test test-core test-ros test-gazebo test-packaging benchmark soak lint format pins clean
.NOTPARALLEL:

setup:
	@command -v $(or $(PYTHON),python3) >/dev/null || { echo "setup: $(or $(PYTHON),python3) \
	was not found. On Debian or Ubuntu: sudo apt install python3-dev python3-venv" >&2; exit 1; }
	@$(or $(PYTHON),python3) -S scripts/setup_venv.py $(VENV) \
		$(addprefix --wheels=,$(WHEELS)) $(addprefix --python=,$(PYTHON))

demo: setup
	@name=runs/demo-$$(date +%Y%m%d-%H%M%S)-$$$$; \
	$(BIN)/alpha-centrality run config/paper15.yaml --record $$name $(DEMO_ARGS) && \
	$(BIN)/alpha-centrality plot $$name -o $$name.png && printf '%s\n' >&2 "" \
	"Next, follow docs/tutorial.md, or try:" \
	"  $(VENV)/bin/alpha-centrality simulate paper15 --loss 0.3 --stop r1@100  # lose messages and a robot" \
	"  $(VENV)/bin/alpha-centrality solve paper15 --set robots.r14.z=10        # make one robot important" \
	"  $(VENV)/bin/alpha-centrality run gather15                               # drive to a meeting point"

paper: setup
	@$(BIN)/python examples/paper.py

setup-gazebo: setup
	@$(BIN)/python scripts/setup_gazebo.py

gazebo: setup-gazebo
	@mkdir -p runs; $(BIN)/alpha-centrality run $(or $(SWARM),config/gather15.yaml) --gazebo \
		--picture runs/gazebo-$$(date +%Y%m%d-%H%M%S)-$$$$.png $(GAZEBO_ARGS) \
		$$([ -t 0 ] && [ -n "$$DISPLAY" ] && echo --stay)

# test/ros often waits, so the others get the processor meanwhile. That makes one of them slow.
# PYTEST_ARGS may select tests of one suite only. pytest's status for the other is then 5.
test: setup
	@log=$$(mktemp); trap 'kill $$job 2>/dev/null; rm -f $$log' EXIT; trap 'exit 2' INT TERM; \
	$(TEST_ENV) nice -n 19 $(BIN)/python -m pytest -n 2 test/core test/released \
		-m "not slow" -p no:cacheprovider --timeout 900 $(PYTEST_ARGS) >$$log 2>&1 & job=$$!; \
	$(PYTEST) -n 2 test/ros -m "not slow" $(PYTEST_ARGS); ros=$$?; [ $$ros != 2 ] || exit 2; \
	wait $$job; core=$$?; cat $$log; \
	case $$core$$ros in 00 $(if $(PYTEST_ARGS),| 05 | 50)) ;; *) exit 1 ;; esac

test-core: setup
	@$(PYTEST) -n 2 test/core test/released $(PYTEST_ARGS)

test-ros: setup
	@$(PYTEST) -n 2 test/ros $(PYTEST_ARGS)

test-gazebo: setup-gazebo
	@$(PYTEST) test/ros/test_run_gazebo.py $(PYTEST_ARGS)

test-packaging: setup
	@$(PYTEST) -n 3 --maxschedchunk 1 test/packaging $(PYTEST_ARGS)

benchmark: setup
	@for name in $(or $(BENCHMARKS),rounds churn protection tracking arrival localiser node_cost sim_time crowd airtime scale simulator gazebo large_graphs); do echo "== $$name"; \
	PYTHONPATH="test:$$PYTHONPATH" $(BIN)/python -u benchmarks/$$name.py $(BENCHMARK_ARGS) || exit; done

soak: setup
	@PYTHONPATH="test:$$PYTHONPATH" $(BIN)/python -u benchmarks/soak.py $(SOAK_ARGS)

lint: setup
	$(BIN)/python -m ruff check
	$(BIN)/python -m ruff format --check
	$(BIN)/python -m mypy
	$(BIN)/python -c 'from importlinter.cli import lint_imports_command as run; run()' --no-cache --no-logo

format: setup
	$(BIN)/python -m ruff check --fix-only
	$(BIN)/python -m ruff format

pins: setup
	$(BIN)/python scripts/pin.py $(UPGRADE)

clean:
	rm -rf .gazebo .venv .venv-* build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache
	find . -name __pycache__ -type d -prune -exec rm -rf {} +
