# The benchmarks: every executable in tests/bench/, one after another so that none disturbs another's clock.
BENCH ?= $(notdir $(shell find tests/bench -maxdepth 1 -type f -perm -u+x | sort))

.PHONY: bench effects
bench: ## measure against Linux and against the goals; BENCH='NAME...' picks from tests/bench/
	$(call with,$(TEST_PACKAGES) valgrind,test-programs)
	@status=0; for name in $(BENCH); do printf '\n== %s\n' $$name; \
		BUILD=$(abspath $(BUILD)) TRACES=$(abspath $(TRACES)) tests/bench/$$name || status=1; done; exit $$status

effects: all ## run the experiments of docs/effects.md; EFFECTS='NAME...' picks some
	@BUILD=$(abspath $(BUILD)) scripts/effects $(EFFECTS)
