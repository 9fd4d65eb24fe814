# `make` builds the extension. `make help` lists the rest.

# `make clean` removes this folder, so only the command line may name another.
BUILD := build
CFLAGS ?= -O2
SQLITE3 ?= sqlite3

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
            -Wmissing-prototypes -Wvla -Wformat=2 -Wundef

# A fused multiply-add rounds differently, and results must not depend on the processor.
PROJECT_FLAGS := -std=c11 -Iext -ffp-contract=off

MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
ifneq (,$(findstring darwin,$(MACHINE)))
  SUFFIX := dylib
  SHARED_FLAGS := -dynamiclib
  # Apple's own SQLite cannot load extensions, so Homebrew's comes first.
  BREW_SQLITE := $(firstword $(wildcard /opt/homebrew/opt/sqlite /usr/local/opt/sqlite))
  ifneq (,$(BREW_SQLITE))
    PROJECT_FLAGS += -I$(BREW_SQLITE)/include
    SQLITE_LIBS ?= -L$(BREW_SQLITE)/lib -lsqlite3
    SQLITE3 := $(if $(filter sqlite3,$(SQLITE3)),$(BREW_SQLITE)/bin/sqlite3,$(SQLITE3))
  endif
else ifneq (,$(findstring mingw,$(MACHINE))$(findstring windows,$(MACHINE)))
  SUFFIX := dll
  SHARED_FLAGS := -shared -static-libgcc
  PROJECT_FLAGS += -D__USE_MINGW_ANSI_STDIO=1
else
  SUFFIX := so
  SHARED_FLAGS := -shared
endif
SQLITE_LIBS ?= -lsqlite3

COMPILE = $(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS)
SOURCE_FOLDERS := ext ext/* ext/*/* ext/*/*/*
SOURCE_FILES := $(sort $(filter-out ext/packages/%,$(wildcard $(SOURCE_FOLDERS:=/*.[ch]))))
SOURCES := $(filter %.c,$(SOURCE_FILES))
HEADERS := $(filter %.h,$(SOURCE_FILES))
OBJECTS := $(SOURCES:ext/%.c=$(BUILD)/objects/%.o)
LIBRARY := $(BUILD)/sketch.$(SUFFIX)

.PHONY: all clean help needs-compiler needs-shell
.DELETE_ON_ERROR:

all: $(LIBRARY) ## build the extension

$(LIBRARY): $(OBJECTS)
	@echo "$(CC) -o $@"
	@$(CC) $(CFLAGS) $(SHARED_FLAGS) $(LDFLAGS) -o $@ $(OBJECTS) -lm

define compile_for_extension
@mkdir -p $(@D)
@echo "$(CC) $<"
@$(COMPILE) $(WARNINGS) -fPIC -fvisibility=hidden -MMD -MP -c -o $@ $<
endef

$(BUILD)/objects/%.o: ext/%.c Makefile | needs-compiler
	$(compile_for_extension)

-include $(OBJECTS:.o=.d)

# $(call missing,what,Debian packages,macOS command)
missing = { printf '%s\n' "$(1)" "  Debian or Ubuntu:  $$(command -v sudo >/dev/null && echo 'sudo ')apt-get install $(2)" \
                          "  macOS:             $(3)" >&2; exit 1; }

needs-compiler:
	@test -n "$(MACHINE)" || \
	  $(call missing,No C compiler was found as '$(CC)'.,gcc libc6-dev,xcode-select --install)
	@$(COMPILE) -include stdio.h -E -x c - </dev/null >/dev/null 2>&1 || \
	  $(call missing,The C library's headers are missing.,libc6-dev,xcode-select --install)
	@$(COMPILE) -include sqlite3ext.h -E -x c - </dev/null >/dev/null 2>&1 || \
	  $(call missing,SQLite's headers are missing.,libsqlite3-dev,brew install sqlite)

needs-shell:
	@$(SQLITE3) -init /dev/null :memory: '.help load' 2>/dev/null | grep -q '^\.load' || \
	  $(call missing,No sqlite3 shell that can load extensions was found.,sqlite3,brew install sqlite)

clean: ## remove all that was built
	rm -rf $(BUILD)

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' $(MAKEFILE_LIST) | awk -F'|' '{ printf "%-15s %s\n", $$1, $$2 }'

include $(wildcard sql/demo/*.mk ext/packages/*.mk tests/*.mk tests/*/*.mk)
