# The simulator, its checks, and what the guest program `refs` shares with it.

REPLAY_SOURCES := $(sort $(wildcard lib/replay/*.c))
SIM_SOURCES := $(sort $(wildcard tools/sim/*.c)) $(REPLAY_SOURCES) lib/format.c $(POLICY_SOURCES)
SIM_OBJECTS := $(SIM_SOURCES:%.c=$(BUILD)/sim/%.o)
SIM_CFLAGS := $(HOST_CFLAGS) -D_DEFAULT_SOURCE

all: $(BUILD)/faultline-sim

$(BUILD)/sim/compile: FORCE
	$(call remember,$@,$(CC) $(SIM_CFLAGS))

$(SIM_OBJECTS): $(BUILD)/sim/%.o: %.c $(BUILD)/sim/compile
	@mkdir -p $(@D)
	$(CC) $(SIM_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/faultline-sim: $(SIM_OBJECTS) $(BUILD)/policies.c
	$(CC) $(SIM_CFLAGS) $^ -lz -o $@

-include $(SIM_OBJECTS:.o=.d)

REPLAY_OBJECTS := $(call user_objects,$(REPLAY_SOURCES))
$(BUILD)/user/refs: $(REPLAY_OBJECTS)

$(REPLAY_OBJECTS): $(BUILD)/programs/%.o: %.c $(BUILD)/programs/compile
	@mkdir -p $(@D)
	$(TARGET_CC) $(USER_CFLAGS) -MMD -MP -c $< -o $@

-include $(REPLAY_OBJECTS:.o=.d)
