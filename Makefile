PYTHON ?= python3
# Which ROS 2 wheels to take when no ROS is sourced: jazzy or kilted.
ROS_WHEELS ?= jazzy
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/python -m pytest --dist worksteal -m 'not slow'

.PHONY: setup demo test lint bench pictures

ROS := $(or $(ROS_DISTRO),$(ROS_WHEELS)-wheels)

setup: $(VENV)/.ready
	@grep -qx '$(ROS)' $< || echo "warning: $(VENV) was made for $$(cat $<), not $(ROS):" \
	  "delete it and run make setup again" >&2

# A sourced ROS was built against the system's numpy, so that version is pinned.
$(VENV)/.ready: setup.py
ifdef ROS_DISTRO
	$(PYTHON) -m venv --system-site-packages $(VENV)
	$(PIP) -e '.[test,lint,replay]' "numpy==$$($(PYTHON) -c 'import numpy; print(numpy.__version__)')"
else
	$(PYTHON) -m venv $(VENV)
	$(PIP) -e '.[test,lint,replay,irsim,$(ROS_WHEELS)]'
endif
	touch $(VENV)/COLCON_IGNORE
	echo $(ROS) > $@

demo: setup
	@$(BIN)/wclf demo

# The nodes run in real time and mostly wait, so their tests go apart, and more at once than there
# are cores. Each starts processes, which need not all compile the package again.
test: setup
	$(BIN)/python -m compileall -q wclf_controller
	$(PYTEST) --numprocesses auto --ignore test/nodes
	$(PYTEST) --numprocesses 4 test/nodes

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(VENV)/.peers: $(VENV)/.ready
	$(PIP) -e '.[bench,mujoco]' "numpy==$$($(BIN)/python -c 'import numpy; print(numpy.__version__)')"
	touch $@

# For some of them: make bench ONLY="step latency". DATA names the folder of public worlds.
bench: $(VENV)/.peers
	WCLF_BENCH_DATA='$(DATA)' $(BIN)/python -m benchmarks $(ONLY)

# The manual's pictures. One is of a public recording, which it looks for in DATA.
pictures: setup
	WCLF_BENCH_DATA='$(DATA)' $(BIN)/python -m docs.pictures $(ONLY)
