# The main suite under AddressSanitizer and UBSan, and the threads under ThreadSanitizer.

# -g1 gives reports their files and lines, and compiles faster than -g.
SANITIZE_FLAGS := -O1 -g1 -fno-omit-frame-pointer -fno-sanitize-recover=all -DUNDER_SANITIZER -DSKETCH_DEBUG \
                  -fsanitize=address,undefined,float-cast-overflow
SANITIZED := $(abspath $(BUILD)/sanitize)

# clang's checks take up to 40% less time than gcc's, but its run-time library is a separate package.
SANITIZE_CC ?= gcc
ASAN_LIBRARY = $(if $(findstring clang,$(SANITIZE_CC)),libclang_rt.asan-$(shell uname -m).so,libasan.so)

# The shell was not built with AddressSanitizer, so the run-time library has to be loaded for it.
$(SANITIZED)/sqlite3:
	@mkdir -p $(@D)
	@printf '#!/bin/sh\nLD_PRELOAD=%s exec %s "$$@"\n' \
	  "$$($(SANITIZE_CC) -print-file-name=$(ASAN_LIBRARY))" '$(SQLITE3)' >$@
	@chmod +x $@

.PHONY: test-sanitize test-addresses test-races

test-sanitize: test-addresses test-races ## run the suite under ASan and UBSan, and threads under TSan

# Reports go to files, because one about a leak comes after all that a test's output is judged by.
test-addresses: export ASAN_OPTIONS := log_path=$(SANITIZED)/report:detect_stack_use_after_return=1
test-addresses: export UBSAN_OPTIONS := log_path=$(SANITIZED)/report:print_stacktrace=1
test-addresses: $(SANITIZED)/sqlite3
	@rm -f $(SANITIZED)/report.*
	@$(MAKE) -s BUILD=$(SANITIZED) CC=$(SANITIZE_CC) CFLAGS='$(SANITIZE_FLAGS)' \
	  SQLITE3=$< SCRIPT_TESTS='$(wildcard tests/scripts/demo_*.sh)' test; \
	  status=$$?; ! grep -s '' $(SANITIZED)/report.* && exit $$status

test-races:
	@$(MAKE) -s BUILD=$(BUILD)/races CC=gcc CFLAGS='-O1 -g1 -fsanitize=thread' \
	  $(BUILD)/races/sketch.$(SUFFIX) $(BUILD)/races/tests/host/threads
	@sh tests/run.sh $(BUILD)/races/sketch.$(SUFFIX) $(BUILD)/races/tests/host/threads
