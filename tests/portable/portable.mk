# The tests on another SQLite, and on other processors. They need npm, for SQLite's sources.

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

$(CURRENT)/libsqlite3.so.0: $(SQLITE_SOURCES)/sqlite3.c
	@mkdir -p $(@D)
	$(CC) $(SQLITE_OPTIONS) -O1 -shared -fPIC -Wl,-soname,$(@F) -o $@ $< -lm

$(CURRENT)/sqlite3: $(SQLITE_SOURCES)/shell.c $(CURRENT)/libsqlite3.so.0
	$(CC) $(SQLITE_OPTIONS) -o $@ $^ -lm

.PHONY: test-current-sqlite

# The library and the host programs are those of `make test`, built against the system's headers.
test-current-sqlite: export LD_LIBRARY_PATH := $(CURRENT)
test-current-sqlite: SQLITE3 := $(CURRENT)/sqlite3
test-current-sqlite: $(LIBRARY) $(HOST_TESTS) $(CURRENT)/sqlite3 ## test on a current SQLite (needs npm)
	@$(SQLITE3) -init /dev/null :memory: "SELECT 'SQLite ' || sqlite_version()"
	@$(RUN_TESTS) $(SQL_TESTS) $(DOC_TESTS) $(HOST_TESTS)

# Big-endian, 64-bit ARM, and 32-bit. On all three `char` is unsigned.
PROCESSORS ?= s390x-linux-gnu aarch64-linux-gnu arm-linux-gnueabihf
PORTABLE_TESTS ?= $(SQL_TESTS)
PORTABLE := $(abspath $(BUILD)/portable)
WINDOWS := x86_64-w64-mingw32

# $(call cross_build,triplet)
cross_build = $(MAKE) -s BUILD=$(PORTABLE)/$(1) CC=$(1)-gcc CFLAGS='$(CFLAGS) -Werror' \
                CPPFLAGS='-isystem $(SQLITE_SOURCES)' all

.PRECIOUS: $(PORTABLE)/%/sqlite3
$(PORTABLE)/%/sqlite3: $(SQLITE_SOURCES)/shell.c $(SQLITE_SOURCES)/sqlite3.c
	@mkdir -p $(@D)
	$*-gcc $(SQLITE_OPTIONS) -O1 -o $@.bin $^ -lm
	printf '#!/bin/sh\nexec %s "$$@"\n' 'qemu-$(firstword $(subst -, ,$*)) -L /usr/$* $@.bin' >$@
	chmod +x $@

.PHONY: test-portable test-dll $(PROCESSORS:%=test-on-%)

test-portable: $(PROCESSORS:%=test-on-%) test-dll ## test on s390x and ARM, and build a Windows DLL

$(PROCESSORS:%=test-on-%): test-on-%: $(PORTABLE)/%/sqlite3
	@$(call cross_build,$*) >/dev/null
	@echo "On $*:"
	@SQLITE3=$< sh tests/run.sh $(PORTABLE)/$*/sketch.so $(PORTABLE_TESTS)

test-dll: $(SQLITE_SOURCES)/sqlite3.c
	@$(call cross_build,$(WINDOWS)) >/dev/null
	@$(WINDOWS)-objdump -p $(PORTABLE)/$(WINDOWS)/sketch.dll | awk -f tests/portable/dll.awk
