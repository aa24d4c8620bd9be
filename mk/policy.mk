# The helper of tests/bench/window.
bench: $(BUILD)/tests/bench/windowed

$(BUILD)/tests/bench/windowed: $(BUILD)/host/tests/bench/windowed.o $(filter-out %/tools/main.o,$(HOST_OBJECTS))
	$(call show,LD) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(HOST_LIBS) -o $@
