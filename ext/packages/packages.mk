# Installing the library, and the files of a release.

PREFIX ?= /usr/local

# Not every shell expands the tilde in PREFIX=~/.local.
EXTENSION_FOLDER = $(patsubst ~/%,$(HOME)/%,$(PREFIX))/lib/sqlite3
INSTALLED_LIBRARY = $(DESTDIR)$(EXTENSION_FOLDER)/sketch.$(SUFFIX)

VERSION := $(shell sed -n 's/.*define SQLITE_SKETCH_VERSION "\(.*\)"/\1/p' ext/sketch.h)
DIST := $(BUILD)/dist
RELEASE := sqlite-sketch-$(VERSION)
RELEASE_CONTENTS := $(wildcard Makefile README.md LICENSE pyproject.toml package.json \
                               .clang-format .clang-tidy .flake8 .gitignore docs ext sql tests)

.PHONY: install uninstall dist

install: $(LIBRARY) ## install the extension under PREFIX (/usr/local), staged in DESTDIR
	install -d "$(DESTDIR)$(EXTENSION_FOLDER)"
	install -m 755 $(LIBRARY) "$(INSTALLED_LIBRARY)"
	@echo "In the sqlite3 shell:  .load '$(EXTENSION_FOLDER)/sketch'"

uninstall: ## remove what `make install` installed
	rm -f "$(INSTALLED_LIBRARY)"
	@rmdir "$(DESTDIR)$(EXTENSION_FOLDER)" 2>/dev/null || true

dist: $(DIST)/sketch.c $(DIST)/sketch.h ## make the source archive and the amalgamation, in build/dist
	@rm -rf $(DIST)/$(RELEASE)
	@mkdir $(DIST)/$(RELEASE)
	@cp -R $(RELEASE_CONTENTS) $(DIST)/$(RELEASE)
	tar -czf $(DIST)/$(RELEASE).tar.gz --exclude __pycache__ -C $(DIST) $(RELEASE)
	@rm -rf $(DIST)/$(RELEASE)

$(DIST)/sketch.c: ext/packages/c/amalgamate.awk ext/packages/c/prologue.h LICENSE $(SOURCES) $(HEADERS)
	@mkdir -p $(@D)
	@echo "awk -f $< >$@"
	@{ sed 's|^|// |; s| $$||' LICENSE && echo && \
	   awk -f $< -v root=ext -v public=sketch.h ext/packages/c/prologue.h $(SOURCES); } >$@

$(DIST)/sketch.h: ext/sketch.h
	@mkdir -p $(@D)
	cp $< $@
