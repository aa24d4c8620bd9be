# Installing, and the source archive. The command finds its kernel in ../lib/secondhand from its own place.
PREFIX ?= /usr/local
INSTALL ?= install
VERSION := $(shell sed -n 's/^.define SECONDHAND_VERSION "\(.*\)"/\1/p' common/version.h)
DIST_NAME := secondhand-$(VERSION)
DOCUMENTS := $(wildcard README.md CONTRIBUTING.md LICENSE docs/*.* docs/*/*.* examples/port/*.[ch] examples/port/Makefile \
	examples/riscv/*)
# In quotes, so that it may hold blanks.
INTO = "$(DESTDIR)$(PREFIX)"

.PHONY: installable install uninstall dist

$(BUILD)/secondhand.1: $(BUILD)/secondhand scripts/make-man share/secondhand.1.in
	$(call show,MAN) scripts/make-man $< share/secondhand.1.in >$@

installable: all $(BUILTINS:%=$(BUILD)/user/%) $(BUILD)/secondhand.1 $(BUILD)/library/host/libsecondhand.a \
	$(BUILD)/library/i386/libsecondhand.a
test-programs: installable

# $(call install_package,NAME,LIBRARY_FOLDER,MACHINE)
install_package = sed 's|@NAME@|$1|; s|@LIBDIR@|$2|; s|@MACHINE@|$3|; s|@VERSION@|$(VERSION)|' share/secondhand.pc.in | \
	$(INSTALL) -D -m 644 /dev/stdin $(INTO)/lib/pkgconfig/$1.pc

install: ## install the command, the kernel and the library under PREFIX (and DESTDIR)
	$(call with,$(BUILD_PACKAGES),installable)
	$(INSTALL) -D -t $(INTO)/bin $(BUILD)/secondhand
	$(INSTALL) -D -m 644 -t $(INTO)/lib/secondhand $(BUILD)/secondhand.elf $(BUILD)/secondhand.iso
	$(INSTALL) -D -m 644 -t $(INTO)/lib/secondhand/user $(BUILTINS:%=$(BUILD)/user/%)
	$(INSTALL) -D -m 644 -t $(INTO)/lib/secondhand/i386 $(BUILD)/library/i386/libsecondhand.a
	$(INSTALL) -D -m 644 -t $(INTO)/lib $(BUILD)/library/host/libsecondhand.a
	$(INSTALL) -D -m 644 -t $(INTO)/include/secondhand $(PUBLIC_HEADERS)
	@$(call install_package,secondhand,lib,this machine)
	@$(call install_package,secondhand-i386,lib/secondhand/i386,a freestanding i386 kernel)
	$(INSTALL) -D -m 644 -t $(INTO)/share/man/man1 $(BUILD)/secondhand.1
	$(INSTALL) -D -m 644 share/completion.bash $(INTO)/share/bash-completion/completions/secondhand
	@for file in $(DOCUMENTS); do $(INSTALL) -D -m 644 $$file $(INTO)/share/doc/secondhand/$$file || exit; done

uninstall: ## remove what install put there
	rm -f $(addprefix $(INTO)/,bin/secondhand lib/libsecondhand.a lib/pkgconfig/secondhand.pc \
		lib/pkgconfig/secondhand-i386.pc share/man/man1/secondhand.1 share/bash-completion/completions/secondhand)
	rm -rf $(addprefix $(INTO)/,lib/secondhand include/secondhand share/doc/secondhand)

# In a checkout it packs the tracked files as they are now; in an unpacked archive, all but what was built.
dist: ## pack the source into build/secondhand-VERSION.tar.gz
	@mkdir -p $(BUILD)
	@if [ -e .git ]; then git ls-files -z; else find . \( -path ./build -o -samefile $(BUILD) \) -prune -o ! -type d -printf '%P\0'; fi \
		>$(BUILD)/dist-files
	LC_ALL=C sort -z $(BUILD)/dist-files | tar -czf $(BUILD)/dist.part --owner=0 --group=0 --numeric-owner \
		--transform 's|^|$(DIST_NAME)/|S' --null -T -
	mv $(BUILD)/dist.part $(BUILD)/$(DIST_NAME).tar.gz
