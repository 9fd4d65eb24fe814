# Tests against Debian's packages: real text, and another implementation of the hash.

MURMUR_TEST := $(BUILD)/tests/real/murmur

$(MURMUR_TEST): tests/real/murmur.c $(UNIT_SUPPORT) $(SUPPORT_HEADERS) $(ALGORITHM_OBJECTS)
	@mkdir -p $(@D)
	$(COMPILE_TEST) $(LDFLAGS) -o $@ $(filter %.c %.o,$^) -lmurmurhash -lm

.PHONY: test-real

test-real: $(LIBRARY) $(MURMUR_TEST) $(BUILD)/words.db needs-shell ## test on real text, and against libmurmurhash
	@WORDS='$(abspath $(BUILD)/words.db)' $(RUN_TESTS) $(wildcard tests/real/*.sql) $(MURMUR_TEST)

$(BUILD)/words.db: tests/real/words.sh | needs-shell
	@mkdir -p $(@D)
	SQLITE3='$(SQLITE3)' sh $< $@
