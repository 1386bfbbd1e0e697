# Every path here is relative, so the checkout may sit in a folder with spaces in its name.
# Each part of the tree keeps its rules in a .mk file of its own.

CROSS ?= i686-linux-gnu-
TARGET_CC ?= $(CROSS)gcc
TARGET_LD ?= $(CROSS)ld
BUILD ?= build

# WERROR=1 is for CI. A newer compiler's new warning must not stop a student's build.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(if $(WERROR),-Werror)

# For the kernel and the programs.
TARGET_CFLAGS := -std=c11 -O2 -g -I. $(WARNINGS) -march=i686 -ffreestanding -fno-pie \
	-fno-stack-protector -fcf-protection=none -mgeneral-regs-only -fno-asynchronous-unwind-tables
LIBGCC ?= $(shell $(CROSS)gcc -print-libgcc-file-name)

# For the simulator and the host tests.
HOST_CFLAGS := -std=c11 -O2 -g -I. $(WARNINGS)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all clean FORCE

# $(call remember,FILE,TEXT) is a recipe that touches FILE only when TEXT changes. Depending on
# such a file rebuilds a target when a flag changes or a source file is removed.
remember = @mkdir -p $(dir $1); printf '%s\n' '$2' | cmp -s - $1 || printf '%s\n' '$2' > $1

POLICY_SOURCES := $(sort $(wildcard mm/policy/*.c))
POLICY_SYMBOLS := $(sort $(subst -,_,$(POLICY_SOURCES:mm/policy/%.c=policy_%)))
POLICY_LIST := $(foreach p,$(POLICY_SYMBOLS),extern const struct policy $p;) \
	const struct policy *const policies[] = {$(POLICY_SYMBOLS:%=&%,) 0};

$(BUILD)/policies.c: FORCE
	$(call remember,$@,$(POLICY_LIST))

include $(wildcard */*.mk tools/*/*.mk)

clean: ## Remove everything that was built
	rm -rf $(BUILD)
