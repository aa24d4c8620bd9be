# The host command, with the same mm/ sources as the kernel.
HOST_LIBRARIES := libarchive jansson zlib libelf
CFLAGS ?= -O2 -g -flto=auto
HOST_FLAGS = -std=gnu11 -D_GNU_SOURCE $(INCLUDES) $(shell pkg-config --cflags $(HOST_LIBRARIES) 2>/dev/null)
HOST_LIBS = $(shell pkg-config --libs $(HOST_LIBRARIES) 2>/dev/null) -lm
TOOL_SOURCES := $(sort $(shell find tools -name '*.c'))
HOST_OBJECTS := $(patsubst %.c,$(BUILD)/host/%.o,$(TOOL_SOURCES) $(COMMON_SOURCES) $(MM_SOURCES))

$(BUILD)/host/%.o: %.c
	$(call show,CC) $(CC) $(HOST_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/secondhand: $(HOST_OBJECTS)
	$(call show,LD) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(HOST_LIBS) -o $@
