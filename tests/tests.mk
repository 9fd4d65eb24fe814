# The main suite. The folders that need more than a compiler and sqlite3 have their own targets.

RUN_TESTS = SQLITE3='$(SQLITE3)' sh tests/run.sh $(LIBRARY)
SQL_TESTS := $(sort $(wildcard tests/sql/*/*.sql tests/golden/*.sql))
DOC_TESTS := $(shell grep -l '^```sql$$' README.md docs/*.md docs/*/*.md 2>/dev/null)
SCRIPT_TESTS := $(sort $(wildcard tests/scripts/*.sh))

# Programs that test the algorithms link them directly, without SQLite.
ALGORITHM_OBJECTS := $(filter $(foreach layer,base sketches pages exchange,$(BUILD)/objects/$(layer)/%),$(OBJECTS))
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))
UNIT_PARTS := $(SUPPORT_OBJECTS) $(ALGORITHM_OBJECTS)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/*.c)))
COMPILE_TEST = $(COMPILE) -Wall -Wextra -Itests/support

# The compiler notes the headers that each object uses, so that an edit rebuilds only their users.
$(BUILD)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	@echo "$(CC) $<"
	@$(COMPILE_TEST) $(OWN_TEST_FLAGS) -MMD -MP -c -o $@ $<

-include $(wildcard $(BUILD)/tests/*/*.d $(BUILD)/tests/*/*/*.d)

# For a program that is built from $(UNIT_PARTS) and its own objects.
link_with_algorithms = @$(COMPILE_TEST) $(LDFLAGS) -o $@ $^ $(1) -lm

$(UNIT_TESTS): %: %.o $(UNIT_PARTS)
	$(call link_with_algorithms)

# Other folders' makefiles add theirs, and make `test` depend on them.
TEST_PROGRAMS += $(UNIT_TESTS)

# A plain `make test` compiles on as many processors as it tests on. With a second goal, such as
# `clean`, that would not be safe.
ifeq (test 0,$(MAKECMDGOALS) $(MAKELEVEL))
MAKEFLAGS += -j$(or $(JOBS),$(shell getconf _NPROCESSORS_ONLN 2>/dev/null),1)
endif

.PHONY: test test-sql test-unit

test: $(LIBRARY) $(DEMO_EXTENSION) $(UNIT_TESTS) needs-shell ## run the main test suite
	@$(RUN_TESTS) $(SQL_TESTS) $(DOC_TESTS) $(SCRIPT_TESTS) $(TEST_PROGRAMS)

test-sql: $(LIBRARY) needs-shell ## run only the SQL tests and the docs' examples, or ONLY=file
	@$(RUN_TESTS) $(or $(ONLY),$(SQL_TESTS) $(DOC_TESTS))

CHOSEN_UNIT_TESTS = $(if $(ONLY),$(BUILD)/tests/unit/$(ONLY),$(UNIT_TESTS))

test-unit: $(LIBRARY) $(CHOSEN_UNIT_TESTS) ## run only the algorithms' own tests, or ONLY=name
	@$(RUN_TESTS) $(CHOSEN_UNIT_TESTS)
