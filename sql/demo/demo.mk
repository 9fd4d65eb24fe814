# The demo, and the small extension with which it reads a CSV file and works out exact answers.

DEMO_SOURCES := $(sort $(wildcard sql/demo/*.c sql/demo/*/*.c))
DEMO_OBJECTS := $(DEMO_SOURCES:%.c=$(BUILD)/%.o)
DEMO_BASE := $(patsubst %,$(BUILD)/objects/base/%.o,buffer call hash iso_time item number phrase pool)
DEMO_EXTENSION := $(BUILD)/demo.$(SUFFIX)

$(DEMO_EXTENSION): $(DEMO_OBJECTS) $(DEMO_BASE)
	@echo "$(CC) -o $@"
	@$(CC) $(CFLAGS) $(SHARED_FLAGS) $(LDFLAGS) -o $@ $^ -lm

$(DEMO_OBJECTS): $(BUILD)/%.o: %.c Makefile | needs-compiler
	$(compile_for_extension)

-include $(DEMO_OBJECTS:.o=.d)

.PHONY: demo

demo: $(LIBRARY) $(DEMO_EXTENSION) needs-shell ## exact beside approximate, on a web log or on FILE=export.csv, site.db or book.txt
	@SQLITE3='$(SQLITE3)' sh sql/demo/run.sh $(LIBRARY) "$$FILE"
