# Each program prints its table with --full. Without, it runs a quick part, as `make test` does.

ACCURACY := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/accuracy/*.c)))

$(ACCURACY): %: %.o $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/accuracy/support/*.c)) $(UNIT_PARTS)
	$(call link_with_algorithms)

TEST_PROGRAMS += $(ACCURACY)
test: $(ACCURACY)

.PHONY: accuracy

accuracy: $(ACCURACY) ## measure the errors, and draw the docs' plots; ONLY=filters for a part
	@set -e; for program in $(if $(ONLY),$(BUILD)/tests/accuracy/$(ONLY),$^); do $$program --full; done
