# The simulator, its checks, and what the guest program `refs` shares with it.

REPLAY_SOURCES := $(sort $(wildcard lib/replay/*.c))
INPUT_SOURCES := $(sort $(wildcard tools/sim/input/*.c))
SIM_SOURCES := $(sort $(wildcard tools/sim/*.c)) $(INPUT_SOURCES) $(REPLAY_SOURCES) lib/format.c \
	$(POLICY_SOURCES)
SIM_OBJECTS := $(SIM_SOURCES:%.c=$(BUILD)/sim/%.o)
SIM_CFLAGS := $(HOST_CFLAGS) -D_DEFAULT_SOURCE
SIM_LIBS = -pthread -lz $(if $(filter Darwin,$(shell uname)),-liconv)

all: $(BUILD)/faultline-sim

$(BUILD)/sim/compile: FORCE
	$(call remember,$@,$(CC) $(SIM_CFLAGS))

$(SIM_OBJECTS): $(BUILD)/sim/%.o: %.c $(BUILD)/sim/compile
	@mkdir -p $(@D)
	$(CC) $(SIM_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/faultline-sim: $(SIM_OBJECTS) $(BUILD)/policies.c
	$(CC) $(SIM_CFLAGS) $^ $(SIM_LIBS) -o $@

-include $(SIM_OBJECTS:.o=.d)

REPLAY_OBJECTS := $(call user_objects,$(REPLAY_SOURCES) $(POLICY_SOURCES))
$(BUILD)/user/refs: $(REPLAY_OBJECTS) $(BUILD)/programs/policies.o

$(BUILD)/programs/policies.o: $(BUILD)/policies.c $(BUILD)/programs/compile
	$(TARGET_CC) $(USER_CFLAGS) -c $< -o $@

$(REPLAY_OBJECTS): $(BUILD)/programs/%.o: %.c $(BUILD)/programs/compile
	@mkdir -p $(@D)
	$(TARGET_CC) $(USER_CFLAGS) -MMD -MP -c $< -o $@

-include $(REPLAY_OBJECTS:.o=.d)

# The same sources under the sanitizers, compiled once for the three programs below. With small
# chunks, a short input already crosses the places where the reader joins them.
CHECKED_CFLAGS = $(SIM_CFLAGS) -O1 $(SANITIZE) -DCHUNK=1024UL
checked_objects = $(1:%.c=$(BUILD)/sim-checked/%.o)
READER_SOURCES := tools/sim/trace.c $(INPUT_SOURCES) \
	$(addprefix lib/replay/,scan.c word.c numbering.c) lib/format.c

$(call checked_objects,$(READER_SOURCES)): COVERAGE := -fsanitize=fuzzer-no-link
$(BUILD)/sim-checked/%.o: %.c
	@mkdir -p $(@D)
	$(FUZZ_CC) $(CHECKED_CFLAGS) $(COVERAGE) -MMD -MP -c $< -o $@

CHECKED_PROGRAMS := $(addprefix $(BUILD)/tests/,host/faultline-sim host/conformance fuzz/trace)
$(BUILD)/tests/host/faultline-sim: $(call checked_objects,$(SIM_SOURCES))
$(BUILD)/tests/host/conformance: $(call checked_objects,tests/host/conformance.c lib/format.c \
	$(POLICY_SOURCES))
$(BUILD)/tests/fuzz/trace: $(call checked_objects,tests/fuzz/trace.c $(READER_SOURCES) \
	tools/sim/host.c tools/sim/output.c tools/sim/progress.c)
$(BUILD)/tests/host/faultline-sim $(BUILD)/tests/host/conformance: $(BUILD)/policies.c
$(BUILD)/tests/fuzz/trace: FUZZER := -fsanitize=fuzzer

$(CHECKED_PROGRAMS):
	@mkdir -p $(@D)
	$(FUZZ_CC) $(CHECKED_CFLAGS) $(FUZZER) $^ $(SIM_LIBS) -o $@

-include $(patsubst %.o,%.d,$(call checked_objects,$(SIM_SOURCES) tests/host/conformance.c \
	tests/fuzz/trace.c))

.PHONY: bench-sim fuzz fuzz-traces
fuzz: fuzz-traces

fuzz-traces:
	@FAULTLINE_BUILD='$(BUILD)' FUZZ_SECONDS=$(FUZZ_SECONDS) $(PYTHON) -m pytest -s \
		tests/sim/test_sim_input.py -k fuzz

bench-sim: $(BUILD)/faultline-sim ## Time the simulator, and compare the policies
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) tools/sim/benchmark.py
