ACCURACY := $(BUILD)/tests/accuracy/accuracy

$(ACCURACY): $(wildcard tests/accuracy/*.[ch]) $(UNIT_PARTS)
	$(call link_with_algorithms)

TEST_PROGRAMS += $(ACCURACY)
test: $(ACCURACY)

.PHONY: accuracy

accuracy: $(ACCURACY) ## measure HyperLogLog's error, and draw docs/accuracy.svg
	@$(ACCURACY) --full docs/accuracy.svg
