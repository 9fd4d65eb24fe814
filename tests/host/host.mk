# Programs that link SQLite and load the library, to do what a SQL script cannot.

HOST_BUILD := $(BUILD)/tests/host
HOST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,tests/support/check.c $(wildcard tests/host/support/*.c))
HOST_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/host/*.c)))
HOST_FLAGS := -Itests/host/support -DLIBRARY_FILE='"build/sketch.$(SUFFIX)"' \
              -DLOCALE_FOLDER='"$(abspath $(HOST_BUILD))/locales"'
COMPILE_HOST = $(COMPILE_TEST) $(HOST_FLAGS)

# The test's locales are compiled by a tool that comes with the GNU C library.
ifeq (,$(shell command -v localedef))
  HOST_TESTS := $(filter-out %/locale,$(HOST_TESTS))
endif

$(HOST_BUILD)/%.o: OWN_TEST_FLAGS = $(HOST_FLAGS)

$(filter-out %/without_libm,$(HOST_TESTS)): %: %.o $(HOST_SUPPORT)
	@$(COMPILE_HOST) $(LDFLAGS) -o $@ $(filter %.o,$^) $(SQLITE_LIBS) -pthread -ldl -lm

$(HOST_BUILD)/without_libm: %: %.o $(BUILD)/tests/support/check.o
	@$(COMPILE_HOST) $(LDFLAGS) -o $@ $^ -ldl

$(HOST_BUILD)/locale: $(HOST_BUILD)/locales/comma/LC_NUMERIC $(HOST_BUILD)/locales/arabic/LC_NUMERIC

# Status 1 is for warnings, which are about the categories that these locales leave out.
$(HOST_BUILD)/locales/%/LC_NUMERIC: tests/host/locales/% tests/host/locales/charmap
	@mkdir -p $(@D)
	@localedef --quiet -c -f ./tests/host/locales/charmap -i ./$< $(abspath $(@D)) || [ $$? = 1 ]

TEST_PROGRAMS += $(HOST_TESTS)
test: $(HOST_TESTS)

CHOSEN_HOST_TESTS = $(if $(ONLY),$(HOST_BUILD)/$(ONLY),$(HOST_TESTS))

.PHONY: test-host
test-host: $(LIBRARY) $(CHOSEN_HOST_TESTS) ## run only the host programs, or ONLY=name
	@$(RUN_TESTS) $(CHOSEN_HOST_TESTS)
