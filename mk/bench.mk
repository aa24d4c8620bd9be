# The benchmarks: every executable in tests/bench/, one after another so that none disturbs another's clock.
BENCH ?= $(notdir $(shell find tests/bench -maxdepth 1 -type f -perm -u+x | sort))

.PHONY: bench effects
bench: ## measure against Linux and against the goals; BENCH='NAME...' picks from tests/bench/
	$(call with,$(TEST_PACKAGES) valgrind,test-programs $(BUILD)/tests/bench/windowed)
	@status=0; for name in $(BENCH); do printf '\n== %s\n' $$name; \
		BUILD=$(abspath $(BUILD)) TRACES=$(abspath $(TRACES)) tests/bench/$$name || status=1; done; exit $$status

effects: ## run the experiments of docs/effects.md; EFFECTS='NAME...' picks some
	$(call with,$(RUN_PACKAGES),all)
	@BUILD=$(abspath $(BUILD)) scripts/effects $(EFFECTS)

# The helper of tests/bench/window.
$(BUILD)/tests/bench/windowed: $(BUILD)/host/tests/bench/windowed.o $(filter-out %/tools/main.o,$(HOST_OBJECTS))
	$(call show,LD) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(HOST_LIBS) -o $@
