# Linters on all the code, and type checkers on the source. `make -j lint` runs them side by side.

C_FILES := $(sort $(shell find ext sql tests -name '*.[ch]'))
TIDIED := $(patsubst %,$(BUILD)/tidied/%,$(filter %.c,$(C_FILES)))
NODE_TOOLS := $(BUILD)/node-tools
TIDY_FLAGS = $(PROJECT_FLAGS) -Itests/support $(HOST_FLAGS)

.PHONY: lint lint-c lint-gcc lint-clang lint-shell lint-python lint-node

lint: lint-c lint-gcc lint-clang lint-shell lint-python lint-node ## run every linter and type checker

lint-c: $(TIDIED)
	@clang-format --dry-run -Werror $(C_FILES)

$(BUILD)/tidied/%: % $(filter %.h,$(C_FILES)) .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(TIDY_FLAGS) >$@ 2>&1 || { cat $@; exit 1; }

lint-gcc:
	$(MAKE) -s BUILD=$(BUILD)/strict-gcc CC=gcc CFLAGS='-O2 -Werror' all \
	  $(BUILD)/strict-gcc/$(notdir $(DEMO_EXTENSION)) >/dev/null

# Unlike gcc, clang finds all its warnings before it optimises.
lint-clang:
	@clang $(PROJECT_FLAGS) $(WARNINGS) -O2 -Werror -fsyntax-only $(SOURCES) $(DEMO_SOURCES)

lint-shell:
	shellcheck -x .ci/run $$(find ext sql tests -name '*.sh')

lint-python:
	$(PACKAGES_PYTHON) -m flake8 ext tests
	$(PACKAGES_PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy ext/packages/python

lint-node: $(NODE_TOOLS)/ready
	$(NODE_TOOLS)/node_modules/.bin/tsc --noEmit --strict --allowJs --checkJs --module node16 \
	  --typeRoots $(NODE_TOOLS)/node_modules/@types --types node ext/packages/node/*.js
	NODE_PATH=$(NODE_TOOLS)/node_modules $(NODE_TOOLS)/node_modules/.bin/eslint \
	  --config tests/lint/eslint.config.js ext tests

$(NODE_TOOLS)/ready:
	@mkdir -p $(@D)
	$(NPM_INSTALL) --prefix $(@D) --ignore-scripts typescript@5 @types/node@20 eslint@9 @eslint/js@9
	@touch $@
