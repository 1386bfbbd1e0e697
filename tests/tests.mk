# The test programs. docs/testing.md says what each kind is for.

CASES_SOURCES := $(sort $(wildcard tests/cases/*.c))

# tests/linux/NAME.c is an ordinary static Linux program.
LINUX_TEST_CFLAGS := -std=c11 -O2 -g -I. $(WARNINGS) -fno-pie
LINUX_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/linux/*.c)))
LINUX_TEST_SUPPORT := $(patsubst %.c,$(BUILD)/glibc/%.o,$(CASES_SOURCES) lib/quantity.c lib/format.c)

.PHONY: linux-tests soak
linux-tests: $(LINUX_TESTS)

soak: ## Torture the memory system with a million faults on each swap device
	@$(PYTHON) -m pytest -s tests/soak.py

$(BUILD)/glibc/compile: FORCE
	$(call remember,$@,$(LINUX_CC) $(LINUX_TEST_CFLAGS))

$(BUILD)/glibc/%.o: %.c $(BUILD)/glibc/compile
	@mkdir -p $(@D)
	$(LINUX_CC) $(LINUX_TEST_CFLAGS) -MMD -MP -c $< -o $@

$(LINUX_TESTS): $(BUILD)/%: $(BUILD)/glibc/%.o $(LINUX_TEST_SUPPORT)
	@mkdir -p $(@D)
	$(LINUX_CC) -static -no-pie $^ -o $@

# A program in tests/guest that defines cases gets their main().
GUEST_CASES := $(patsubst %.c,$(BUILD)/%,$(shell grep -rl '^CASES' tests/guest))
GUEST_CASES_SUPPORT := $(CASES_SOURCES:%.c=$(BUILD)/programs/%.o)

$(GUEST_CASES): $(GUEST_CASES_SUPPORT)

$(GUEST_CASES_SUPPORT): $(BUILD)/programs/%.o: %.c $(BUILD)/programs/compile
	@mkdir -p $(@D)
	$(TARGET_CC) $(USER_CFLAGS) -MMD -MP -c $< -o $@

-include $(wildcard $(BUILD)/glibc/*/*.d $(BUILD)/glibc/tests/*/*.d) $(GUEST_CASES_SUPPORT:.o=.d)
