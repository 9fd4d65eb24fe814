.PHONY: bench

# Needs a Python that can load SQLite extensions, as Debian's can.
BENCH_PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

$(BUILD)/tests/bench/stream.so: tests/bench/stream.c
	@mkdir -p $(@D)
	@$(COMPILE_TEST) $(SHARED_FLAGS) -fPIC -o $@ $< $(SQLITE_LIBS)

bench: $(LIBRARY) $(DEMO_EXTENSION) $(BUILD)/tests/bench/stream.so ## compare with exact SQL and the peers; ROWS=1e6 or ONLY=lookup for a part
	@PYTHONPATH=tests/peers $(BENCH_PYTHON) -B tests/bench/bench.py $(LIBRARY) \
	  $(if $(ROWS),--rows $(ROWS)) $(if $(ONLY),--only $(ONLY))
