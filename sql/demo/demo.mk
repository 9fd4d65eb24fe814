# The demo, and the small extension through which it reads a CSV file.

READER_SOURCES := $(sort $(wildcard sql/demo/csv/*.c))
READER_OBJECTS := $(READER_SOURCES:%.c=$(BUILD)/%.o)
READER_BASE := $(patsubst %,$(BUILD)/objects/base/%.o,buffer call iso_time item number phrase pool)
READER := $(BUILD)/csv_reader.$(SUFFIX)

$(READER): $(READER_OBJECTS) $(READER_BASE)
	@echo "$(CC) -o $@"
	@$(CC) $(CFLAGS) $(SHARED_FLAGS) $(LDFLAGS) -o $@ $^ -lm

$(READER_OBJECTS): $(BUILD)/%.o: %.c Makefile | needs-compiler
	$(compile_for_extension)

-include $(READER_OBJECTS:.o=.d)

.PHONY: demo

demo: $(LIBRARY) $(READER) needs-shell ## exact beside approximate, on a web log or on FILE=export.csv, site.db or book.txt
	@SQLITE3='$(SQLITE3)' sh sql/demo/run.sh $(LIBRARY) "$$FILE"
