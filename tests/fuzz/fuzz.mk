# libFuzzer on the project's readers, through the SQL functions.

FUZZ_SECONDS ?= 5
FUZZ_SEED ?= 1
FUZZ_SUBJECTS ?= hll cms cs topk topk_distinct cf bf rf qf cbf mf quantile postgres redis datasketches settings live pieces rollup pages csv
FUZZ_CC ?= clang
FUZZ_FOLDER := $(BUILD)/fuzz

# Only the library reports coverage, so that the harness does not steer the search.
$(BUILD)/tests/fuzz/fuzz: $(wildcard tests/fuzz/*.c) tests/support/check.c tests/support/plain_host.c \
                          $(filter $(BUILD)/sql/demo/csv/%,$(filter-out %_sql.o,$(DEMO_OBJECTS))) $(DEMO_BASE) \
                          $(wildcard tests/fuzz/*.h tests/host/support/* tests/support/*.h)
	@mkdir -p $(@D)
	@echo "$(CC) $<"
	@$(COMPILE_HOST) -fno-sanitize=fuzzer-no-link -fsanitize=fuzzer \
	  -fno-sanitize-coverage=inline-8bit-counters,indirect-calls,trace-cmp,pc-table,stack-depth \
	  -o $@ $(filter %.c %.o,$^) $(SQLITE_LIBS) -lm

.PHONY: fuzz
fuzz: ## fuzz each reader for FUZZ_SECONDS (needs clang)
	@$(MAKE) -s BUILD=$(FUZZ_FOLDER)/build CC=$(FUZZ_CC) \
	  CFLAGS='$(SANITIZE_FLAGS) -fsanitize=fuzzer-no-link' all $(FUZZ_FOLDER)/build/tests/fuzz/fuzz
	@sh tests/fuzz/run.sh $(FUZZ_FOLDER) $(FUZZ_SECONDS) $(FUZZ_SEED) $(FUZZ_SUBJECTS)
