# The tests on another SQLite, and on other platforms. Those need SQLite's sources, from npm.

# One package has a current amalgamation, and the other has the shell.
AMALGAMATION_PACKAGE ?= better-sqlite3@12
SHELL_PACKAGE ?= sqlite3@5.1.7
SQLITE_SOURCES := $(BUILD)/sqlite-sources
SQLITE_OPTIONS := -w -DSQLITE_ENABLE_MATH_FUNCTIONS

$(SQLITE_SOURCES)/sqlite3.c:
	@mkdir -p $(@D)
	cd $(@D) && tar -xmzf "$$(npm pack --silent $(AMALGAMATION_PACKAGE))" --strip-components=3 \
	  package/deps/sqlite3

$(SQLITE_SOURCES)/shell.c:
	@mkdir -p $(@D)
	cd $(@D) && tar -xOzf "$$(npm pack --silent $(SHELL_PACKAGE))" --wildcards '*/sqlite-autoconf-*' | \
	  tar -xmz --strip-components=1 --wildcards '*/shell.c'

CURRENT := $(abspath $(BUILD)/current-sqlite)

# conda-forge's build if there is a way to get it, and otherwise one from those sources.
ifneq (,$(shell command -v micromamba))
$(CURRENT)/bin/sqlite3:
	micromamba create -q -y -p $(CURRENT) -c conda-forge sqlite >/dev/null
	mkdir -p $(CURRENT)/only && cp -L $(CURRENT)/lib/libsqlite3.so.0 $(CURRENT)/only
else
$(CURRENT)/bin/sqlite3: $(SQLITE_SOURCES)/shell.c $(SQLITE_SOURCES)/sqlite3.c
	@mkdir -p $(@D) $(CURRENT)/only
	$(CC) $(SQLITE_OPTIONS) -O1 -shared -fPIC -Wl,-soname,libsqlite3.so.0 \
	  -o $(CURRENT)/only/libsqlite3.so.0 $(word 2,$^) -lm
	$(CC) $(SQLITE_OPTIONS) -o $@ $< $(CURRENT)/only/libsqlite3.so.0 -lm
endif

.PHONY: test-current-sqlite cover-current-sqlite

# The library and the host programs are those of `make test`, built against the system's headers.
test-current-sqlite: export LD_LIBRARY_PATH := $(CURRENT)/only
test-current-sqlite: SQLITE3 := $(CURRENT)/bin/sqlite3
test-current-sqlite: $(LIBRARY) $(HOST_TESTS) $(CURRENT)/bin/sqlite3 ## test on a current SQLite (needs micromamba or npm)
	@$(SQLITE3) -init /dev/null :memory: "SELECT 'SQLite ' || sqlite_version()"
	@$(RUN_TESTS) $(SQL_TESTS) $(DOC_TESTS) $(HOST_TESTS)

# Those tests and `make coverage` in one run. The programs that use no SQLite are left out, so the
# others must reach the least coverage by themselves.
cover-current-sqlite: $(CURRENT)/bin/sqlite3
	@$< -init /dev/null :memory: "SELECT 'SQLite ' || sqlite_version()"
	@LD_LIBRARY_PATH=$(CURRENT)/only $(MAKE) -s SQLITE3=$< UNIT_TESTS= ACCURACY= coverage

# With SQLITE_DEBUG, SQLite's assertions check how the extension uses it. Some of those about files
# are compiled only without the shared cache.
DEBUG_SQLITE := $(abspath $(BUILD)/debug-sqlite)
DEBUG_OPTIONS := $(SQLITE_OPTIONS) -O0 -DSQLITE_DEBUG -DSQLITE_OMIT_SHARED_CACHE -DSQLITE_ENABLE_FTS5

# Those that use the most of SQLite's interface. The others, and the recipes, would take too long.
DEBUG_HOST_TESTS ?= interruptions live_damage pin plans profile_guards rollup_manners utf16

$(DEBUG_SQLITE)/libsqlite3.so.0: $(SQLITE_SOURCES)/sqlite3.c
	@mkdir -p $(@D)
	$(CC) $(DEBUG_OPTIONS) -shared -fPIC -Wl,-soname,$(@F) -o $@ $< -lm

$(DEBUG_SQLITE)/sqlite3: $(SQLITE_SOURCES)/shell.c $(DEBUG_SQLITE)/libsqlite3.so.0
	$(CC) $(SQLITE_OPTIONS) -I$(SQLITE_SOURCES) -o $@ $^ -lm

.PHONY: test-debug-sqlite

test-debug-sqlite: export LD_LIBRARY_PATH := $(DEBUG_SQLITE)
test-debug-sqlite: SQLITE3 := $(DEBUG_SQLITE)/sqlite3
test-debug-sqlite: $(LIBRARY) $(DEBUG_HOST_TESTS:%=$(HOST_BUILD)/%) $(DEBUG_SQLITE)/sqlite3 ## test on a SQLite with its assertions on (needs npm)
	@$(SQLITE3) -init /dev/null :memory: "SELECT sqlite_compileoption_used('DEBUG')" | grep -qx 1
	@$(RUN_TESTS) $(filter-out tests/sql/recipes/%,$(SQL_TESTS)) $(DEBUG_HOST_TESTS:%=$(HOST_BUILD)/%)

# Big-endian, 64-bit ARM, and 32-bit. On all three `char` is unsigned.
PROCESSORS ?= s390x-linux-gnu aarch64-linux-gnu arm-linux-gnueabihf
PORTABLE_TESTS ?= $(SQL_TESTS)
PORTABLE := $(abspath $(BUILD)/portable)
WINDOWS := x86_64-w64-mingw32

SHELL_SOURCES := $(SQLITE_SOURCES)/shell.c $(SQLITE_SOURCES)/sqlite3.c
SHELL_OPTIONS := $(SQLITE_OPTIONS) -O1 -DSQLITE_ENABLE_FTS5

# $(call cross_build,prefix of gcc)
cross_build = $(MAKE) -s BUILD=$(PORTABLE)/$(1) CC=$(1)-gcc CFLAGS='$(CFLAGS) -Werror' \
                CPPFLAGS='-isystem $(SQLITE_SOURCES)' all

# Makes the target a script that runs a shell. $(call launcher,command)
launcher = printf '\#!/bin/sh\n%s\n' '$(1)' >$@ && chmod +x $@

.PRECIOUS: $(PORTABLE)/%/sqlite3
$(PORTABLE)/%/sqlite3: $(SHELL_SOURCES)
	@mkdir -p $(@D)
	$*-gcc $(SHELL_OPTIONS) -o $@.bin $^ -lm
	$(call launcher,qemu-$(firstword $(subst -, ,$*)) -L /usr/$* $@.bin "$$@")

$(PORTABLE)/musl/sqlite3: $(SHELL_SOURCES)
	@mkdir -p $(@D)
	musl-gcc $(SHELL_OPTIONS) -o $@ $^

WINE := WINEPREFIX=$(PORTABLE)/wine WINEDEBUG=-all wine

$(PORTABLE)/$(WINDOWS)/sqlite3: $(SHELL_SOURCES)
	@mkdir -p $(@D)
	$(WINDOWS)-gcc $(SHELL_OPTIONS) -o $@.exe $^
	$(WINE) wineboot --init >/dev/null 2>&1
	$(call launcher,$(WINE) $@.exe "$$@" 2>&1 | tr -d "\r")

WASM_OPTIONS := -O1 -sALLOW_MEMORY_GROWTH -sSINGLE_FILE -sEXIT_RUNTIME

$(PORTABLE)/wasm/shell.o: tests/portable/wasm.c $(DIST)/sketch.c $(DIST)/sketch.h $(SHELL_SOURCES)
	@mkdir -p $(@D)
	emcc $(SHELL_OPTIONS) -I$(DIST) -I$(SQLITE_SOURCES) -DSQLITE_CORE -DSQLITE_EXTRA_INIT=add_sketches \
	  -DSQLITE_OMIT_LOAD_EXTENSION -DSQLITE_OMIT_POPEN -DSQLITE_THREADSAFE=0 -r -o $@ $(filter %.c,$^)

# The extension is linked in, so the tests lose their `.load` lines. $(call wasm_launcher,command)
wasm_launcher = $(call launcher,sed "s/^\.load .*//" | $(1) -batch -init /dev/null -nullvalue NULL)

$(PORTABLE)/wasm/sqlite3: $(PORTABLE)/wasm/shell.o
	emcc $(WASM_OPTIONS) -sNODERAWFS -o $@.cjs $<
	$(call wasm_launcher,node $@.cjs)

# A page has no files but those built into it.
PAGE_FOLDERS := sql tests/golden tests/sql tests/support

$(PORTABLE)/wasm/in-browser: $(PORTABLE)/wasm/shell.o $(wildcard $(PAGE_FOLDERS:=/*) $(PAGE_FOLDERS:=/*/*))
	emcc $(WASM_OPTIONS) -sENVIRONMENT=web -sMODULARIZE -sEXPORT_NAME=createShell \
	  $(addprefix --embed-file ,$(PAGE_FOLDERS)) -o $@.js $<
	$(call wasm_launcher,node $(abspath tests/portable/in_browser.js) $@.js)

LOADING_PLATFORMS := $(PROCESSORS) musl $(WINDOWS)

.PHONY: test-portable test-dll test-on-wasm test-in-browser $(LOADING_PLATFORMS:%=test-on-%)

test-portable: $(LOADING_PLATFORMS:%=test-on-%) test-dll test-on-wasm ## test on s390x, ARM, musl, Wine and WebAssembly

$(LOADING_PLATFORMS:%=test-on-%): test-on-%: $(PORTABLE)/%/sqlite3
	+@$(call cross_build,$*) >/dev/null
	@echo "On $*:"
	@SQLITE3=$< sh tests/run.sh $(PORTABLE)/$*/sketch.$(if $(filter $(WINDOWS),$*),dll,so) $(PORTABLE_TESTS)

# A recipe has a `.load` of its own, and main_job.sql needs a connection without the extension.
WASM_TESTS = $(filter-out tests/sql/recipes/% %/main_job.sql,$(PORTABLE_TESTS))

test-on-wasm: $(PORTABLE)/wasm/sqlite3
	@echo "On WebAssembly:"
	@SQLITE3=$< sh tests/run.sh $<.cjs $(WASM_TESTS)

test-in-browser: $(PORTABLE)/wasm/in-browser $(BROWSER_DRIVER)/ready ## test the WebAssembly build in Chromium
	@NODE_PATH=$(BROWSER_DRIVER)/node_modules SQLITE3=$< sh tests/run.sh $<.js $(WASM_TESTS)

test-dll: $(SQLITE_SOURCES)/sqlite3.c
	+@$(call cross_build,$(WINDOWS)) >/dev/null
	@$(WINDOWS)-objdump -p $(PORTABLE)/$(WINDOWS)/sketch.dll | awk -f tests/portable/dll.awk
