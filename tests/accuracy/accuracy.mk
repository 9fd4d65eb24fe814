ACCURACY := $(BUILD)/tests/accuracy/accuracy

$(ACCURACY): $(wildcard tests/accuracy/*.[ch]) $(UNIT_SUPPORT) $(SUPPORT_HEADERS) $(ALGORITHM_OBJECTS)
	@mkdir -p $(@D)
	@echo "$(CC) -o $@"
	@$(COMPILE_TEST) $(LDFLAGS) -o $@ $(filter %.c %.o,$^) -lm

TEST_PROGRAMS += $(ACCURACY)
test: $(ACCURACY)

.PHONY: accuracy

accuracy: $(ACCURACY) ## measure HyperLogLog's error, and draw docs/accuracy.svg
	@$(ACCURACY) --full docs/accuracy.svg
