# Tests of the packages. They need git, Python, Dask, Node and MinGW.

# Debian's python3-* packages serve Debian's own Python, which need not be the first on PATH.
PACKAGES_PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

INSTALL_TESTS := $(addprefix tests/install/,shell.sh c.sh python.sh dask.sh node.sh)
NODE_DRIVER := $(BUILD)/node-driver
NPM_INSTALL := npm install --no-save --no-package-lock --no-audit --no-fund --loglevel=error

# The local Node if its own driver can load extensions, and otherwise conda-forge's.
CURRENT_NODE := $(abspath $(BUILD)/current-node/bin/node)

INSTALLERS := $(abspath $(BUILD)/installers)

RUN_INSTALL_TESTS = ARCHIVE='$(abspath $(DIST)/$(RELEASE).tar.gz)' NODE_DRIVER='$(abspath $(NODE_DRIVER))' \
                    INSTALLERS='$(INSTALLERS)' \
                    CURRENT_NODE='$(CURRENT_NODE)' PYTHON='$(PACKAGES_PYTHON)' $(RUN_TESTS)

.PHONY: test-install

test-install: $(LIBRARY) dist $(NODE_DRIVER)/ready $(INSTALLERS)/ready $(CURRENT_NODE) needs-shell ## install each package and use it, on Dask too
	@$(RUN_INSTALL_TESTS) $(or $(ONLY),$(INSTALL_TESTS))

$(INSTALLERS)/ready:
	micromamba create -q -y -p $(@D) -c conda-forge uv >/dev/null
	$(NPM_INSTALL) --prefix $(@D)/node --ignore-scripts npm@12 pnpm@10
	@touch $@

# Built from source against the local Node's headers, so that only npm packages are downloaded.
$(NODE_DRIVER)/ready:
	@mkdir -p $(@D)
	CFLAGS=-O0 CXXFLAGS=-O0 npm_config_build_from_source=true \
	  npm_config_nodedir="$$(node -p 'path.resolve(process.execPath, "../..")')" \
	  $(NPM_INSTALL) --prefix $(@D) better-sqlite3@12 typescript@5
	@touch $@

$(CURRENT_NODE):
	if node -e 'require("node:sqlite").DatabaseSync.prototype.loadExtension.name' 2>/dev/null; then \
	  mkdir -p $(@D) && ln -s "$$(command -v node)" $@; \
	else micromamba create -q -y -p $(dir $(@D)) -c conda-forge 'nodejs=22' >/dev/null; fi

.PHONY: test-frameworks
test-frameworks: $(LIBRARY) dist $(CURRENT_NODE) needs-shell ## load it from sqlite-utils, SQLAlchemy, Django and node:sqlite
	@$(RUN_INSTALL_TESTS) tests/install/frameworks.sh

DATASETTE := $(abspath $(BUILD)/datasette)
BROWSER_DRIVER := $(abspath $(BUILD)/browser-driver)

$(DATASETTE)/bin/datasette:
	micromamba create -q -y -p $(DATASETTE) -c conda-forge 'datasette=0.65' pip >/dev/null

$(BROWSER_DRIVER)/ready:
	@mkdir -p $(@D)
	$(NPM_INSTALL) --prefix $(@D) --ignore-scripts playwright-core@1
	@touch $@

.PHONY: test-datasette datasette-picture

test-datasette datasette-picture: export NODE_PATH := $(BROWSER_DRIVER)/node_modules
test-datasette datasette-picture: PACKAGES_PYTHON := $(DATASETTE)/bin/python
datasette-picture: export PICTURE := $(abspath docs/datasette.png)
datasette-picture: test-datasette ## make docs/datasette.png again

test-datasette: $(LIBRARY) dist $(DATASETTE)/bin/datasette $(BROWSER_DRIVER)/ready needs-shell ## use the Datasette plugin in Chromium
	@$(RUN_INSTALL_TESTS) tests/install/datasette.sh
