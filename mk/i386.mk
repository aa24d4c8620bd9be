# Real programs to page: Debian's i386 packages, unpacked under build/i386, and input for them.
I386 := $(BUILD)/i386
BUSYBOX_FILES := $(I386)/busybox $(I386)/rows.txt $(I386)/sum.awk

.PHONY: busybox
busybox: $(BUSYBOX_FILES) ## fetch a static i386 busybox and some input for it into build/i386

test-programs: $(BUSYBOX_FILES)

$(I386)/debs/%.done:
	@scripts/get-i386 $(I386) $*

$(I386)/busybox: $(I386)/debs/busybox-static.done
	$(call show,COPY) cp "$$(find $(I386)/root -path '*bin/busybox' -type f -print -quit)" $@

$(I386)/rows.txt:
	$(call show,GEN) seq 1 60000 | awk '{ print ($$1 * 7919) % 100003, "row", $$1 }' >$@

$(I386)/sum.awk: tests/guest/sum.awk
	$(call show,COPY) cp $< $@

# Debian's own programs, with their libraries, in one tree. tests/programs/ runs them.
DEBIAN_PROGRAMS := coreutils dash jq python3 sqlite3 zstd
DEBIAN_TEST_PACKAGES := g++-i686-linux-gnu golang-go

$(BUILD)/tests/programs/streams: tests/programs/streams.cpp
	$(call show,CXX) i686-linux-gnu-g++ -O1 -Wall -Wextra -static -pthread $< -o $@

$(BUILD)/tests/programs/rows: tests/programs/rows.go
	$(call show,GO) GOOS=linux GOARCH=386 CGO_ENABLED=0 GOCACHE=$(abspath $(BUILD))/go-cache go build -o $@ $<

.PHONY: debian-tree debian-programs test-debian
debian-tree:
	@scripts/get-i386 --with-dependencies $(I386)/debian $(DEBIAN_PROGRAMS)

debian-programs: all debian-tree $(BUSYBOX_FILES) $(addprefix $(BUILD)/tests/,guest/file_scenes programs/streams programs/rows)

test-debian: ## fetch Debian's i386 builds of Python, SQLite and others, and run them in few frames
	$(call with,$(TEST_PACKAGES) $(DEBIAN_TEST_PACKAGES),debian-programs)
	@$(TEST_ENVIRONMENT) bats --timing --print-output-on-failure --jobs "$$(nproc)" tests/programs
