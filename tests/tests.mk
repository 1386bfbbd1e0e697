# The test programs. docs/testing.md says what each kind is for.

.PHONY: linux-tests soak test-outside fuzz

# A program that defines CASES gets its main() from tests/cases.
CASES_SOURCES := $(sort $(wildcard tests/cases/*.c))
with_cases = $(patsubst %.c,$(BUILD)/%,$(shell grep -l '^CASES' $1/*.c))

# tests/linux/NAME.c is an ordinary static Linux program.

LINUX_TEST_CFLAGS := -std=gnu11 -O2 -g -I. $(WARNINGS) -fno-pie
LINUX_TESTS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/linux/*.c)))

linux-tests: $(LINUX_TESTS)

$(call with_cases,tests/linux): \
	$(patsubst %.c,$(BUILD)/glibc/%.o,$(CASES_SOURCES) lib/quantity.c lib/format.c)

$(BUILD)/glibc/compile: FORCE
	$(call remember,$@,$(LINUX_CC) $(LINUX_TEST_CFLAGS))

$(BUILD)/glibc/%.o: %.c $(BUILD)/glibc/compile
	@mkdir -p $(@D)
	$(LINUX_CC) $(LINUX_TEST_CFLAGS) -MMD -MP -c $< -o $@

$(LINUX_TESTS): $(BUILD)/%: $(BUILD)/glibc/%.o
	@mkdir -p $(@D)
	$(LINUX_CC) -static -no-pie $^ -o $@ -lm

# tests/guest/NAME.c is built as the programs in user/ are.

GUEST_CASES_OBJECTS := $(CASES_SOURCES:%.c=$(BUILD)/programs/%.o)

$(call with_cases,tests/guest): $(GUEST_CASES_OBJECTS)

$(GUEST_CASES_OBJECTS): $(BUILD)/programs/%.o: %.c $(BUILD)/programs/compile
	@mkdir -p $(@D)
	$(TARGET_CC) $(USER_CFLAGS) -MMD -MP -c $< -o $@

-include $(wildcard $(BUILD)/glibc/*/*.d $(BUILD)/glibc/tests/*/*.d) $(GUEST_CASES_OBJECTS:.o=.d)

soak: ## Torture the memory system with a million faults on each swap device
	@tools/setup build run add test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' $(PYTHON) -m pytest -s tests/kernel/soak.py

test-outside: ## Fetch Debian's SQLite and BusyBox, and run them in 128 frames
	@tools/setup build run add test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' LINUX_CC='$(LINUX_CC)' $(PYTHON) -m pytest -s tests/outside/programs.py

# The kernel's freestanding code, on the host and under sanitizers.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 30
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
PARSERS := elf cpio options path
SANITIZED_HEADERS := $(wildcard lib/*.h lib/abi/*.h tests/cases/*.h tests/fuzz/*.h) \
	kernel/fs/node.h kernel/fs/path.h kernel/options.h kernel/base/settings.h mm/policy.h

$(BUILD)/tests/host/library: tests/host/library.c $(CASES_SOURCES) lib/format.c lib/quantity.c \
		$(SANITIZED_HEADERS)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(HOST_CFLAGS) $(SANITIZE) $(filter %.c,$^) -o $@

$(BUILD)/tests/fuzz/elf: lib/elf.c lib/elf_symbol.c
$(BUILD)/tests/fuzz/cpio: lib/cpio.c
$(BUILD)/tests/fuzz/path: kernel/fs/path.c
$(BUILD)/tests/fuzz/options: kernel/options.c lib/format.c lib/quantity.c

$(PARSERS:%=$(BUILD)/tests/fuzz/%): $(BUILD)/%: %.c $(SANITIZED_HEADERS)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(HOST_CFLAGS) $(SANITIZE) -fsanitize=fuzzer $(filter %.c,$^) -o $@

fuzz: fuzz-kernel ## Fuzz each parser for FUZZ_SECONDS

.PHONY: fuzz-kernel
fuzz-kernel:
	@tools/setup build test
	@$(MAKE) $(QUIETLY) all
	@FAULTLINE_BUILD='$(BUILD)' FUZZ_SECONDS=$(FUZZ_SECONDS) $(PYTHON) -m pytest -s \
		tests/kernel/test_freestanding.py -k fuzz
