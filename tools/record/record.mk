# The QEMU plugin behind `faultline run --record`, once for each version in qemu_plugin.h.

PLUGINS := $(foreach version,1 2 7,$(BUILD)/record-$(version).so)
PLUGIN_SOURCES := tools/record/plugin.c tools/record/lines.c

# QEMU itself defines the functions that the plugin calls. macOS's linker must be told so.
PLUGIN_CFLAGS := $(HOST_CFLAGS) -Wno-unused-parameter -shared -fPIC \
	$(if $(filter Darwin,$(shell uname)),-undefined dynamic_lookup)

all: $(PLUGINS)

$(BUILD)/record/compile: FORCE
	$(call remember,$@,$(CC) $(PLUGIN_CFLAGS))

$(PLUGINS): $(BUILD)/record-%.so: $(PLUGIN_SOURCES) $(wildcard tools/record/*.h) lib/abi/link.h \
		lib/macros.h $(BUILD)/record/compile
	$(CC) $(PLUGIN_CFLAGS) -DPLUGIN_VERSION=$* $(PLUGIN_SOURCES) -o $@
