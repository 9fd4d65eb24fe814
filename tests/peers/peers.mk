PYTHON ?= python3

.PHONY: test-peers

test-peers: $(LIBRARY) needs-shell ## exchange with real PostgreSQL and Redis, and DATASKETCHES=folder
	@SQLITE3='$(SQLITE3)' $(PYTHON) tests/peers/run.py $(LIBRARY) $(if $(DATASKETCHES),'$(DATASKETCHES)')
