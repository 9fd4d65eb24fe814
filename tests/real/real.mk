# Tests against Debian's packages: real text, and another implementation of the hash.

MURMUR_TEST := $(BUILD)/tests/real/murmur

$(MURMUR_TEST): %: %.o $(UNIT_PARTS)
	$(call link_with_algorithms,-lmurmurhash)

.PHONY: test-real

test-real: $(LIBRARY) $(MURMUR_TEST) $(BUILD)/words.db needs-shell ## test on real text, and against libmurmurhash
	@WORDS='$(abspath $(BUILD)/words.db)' $(RUN_TESTS) $(wildcard tests/real/*.sql) $(MURMUR_TEST) \
	  tests/real/digest.sh

$(BUILD)/words.db: tests/real/words.sh | needs-shell
	@mkdir -p $(@D)
	SQLITE3='$(SQLITE3)' sh $< $@
