# Installation and release archives; see docs/install.md.
PREFIX ?= /usr/local
MANUALS := $(TOOLS:%=$(BUILD)/man/agca-%.1)
INSTALLER = packaging/install.sh $@ "$(DESTDIR)$(PREFIX)" $(PROGRAMS) $(MANUALS)

.PHONY: install uninstall dist deb

$(BUILD)/man/%.1: $(BIN)/% packaging/manual.awk
	mkdir -p $(@D)
	$< --help >$@.help
	awk -v tool=$* -v version=$(VERSION) -v tools="$(notdir $(PROGRAMS))" \
		-f packaging/manual.awk $@.help >$@

install: $(PROGRAMS) $(MANUALS)
	$(INSTALLER)

uninstall:
	$(INSTALLER)

dist:
	git diff --quiet HEAD || echo "The archive holds the last commit, without your changes." >&2
	git archive --prefix=agca-$(VERSION)/ -o agca-$(VERSION).tar.gz HEAD
	echo "Wrote agca-$(VERSION).tar.gz"

deb: packages-for-deb
	$(RM) -r $(BUILD)/deb
	$(MAKE) $(AFRESH) install DESTDIR="$(abspath $(BUILD))/deb/debian/agca" PREFIX=/usr
	packaging/deb.sh $(BUILD)/deb $(VERSION)
