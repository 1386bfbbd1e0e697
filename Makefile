# Every path here is relative, so the checkout may sit in a folder with spaces in its name.
# Each part of the tree keeps its rules in a .mk file of its own.

CROSS ?= i686-linux-gnu-
TARGET_CC ?= $(CROSS)gcc
TARGET_LD ?= $(CROSS)ld
BUILD ?= build

# WERROR=1 is for CI. A newer compiler's new warning must not stop a student's build.
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(if $(WERROR),-Werror)

# i686-elf-gcc makes int32_t a long, for which printf's %d and %u are wrong. It is an int on Linux,
# and these flags make it one with every compiler.
redefine = -U$1 -D$1=$2
INT32_IS_INT := $(call redefine,__INT32_TYPE__,int) $(call redefine,__INT32_MAX__,0x7fffffff) \
	$(call redefine,__UINT32_TYPE__,unsigned) $(call redefine,__UINT32_MAX__,0xffffffffU)

# For the kernel and the programs.
TARGET_CFLAGS := -std=c11 -O2 -g -I. $(WARNINGS) $(INT32_IS_INT) -march=i686 -ffreestanding -fno-pie \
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

# $(call list_of,TYPE,ARRAY,SOURCES) is C source for an array that is sorted by name and ends in 0.
# Each source file NAME.c defines one element, `const struct TYPE TYPE_NAME`.
list_of = $(call list_of_symbols,$1,$2,$(sort $(subst -,_,$(patsubst %.c,$1_%,$(notdir $3)))))
list_of_symbols = $(foreach s,$3,extern const struct $1 $s;) \
	const struct $1 *const $2[] = {$(3:%=&%,) 0};

POLICY_SOURCES := $(sort $(wildcard mm/policy/*.c))
CONTROLLER_SOURCES := $(sort $(wildcard mm/load/controller/*.c))

$(BUILD)/policies.c: FORCE
	$(call remember,$@,$(call list_of,policy,policies,$(POLICY_SOURCES)))

$(BUILD)/controllers.c: FORCE
	$(call remember,$@,$(call list_of,controller,controllers,$(CONTROLLER_SOURCES)))

include $(wildcard */*.mk tools/*/*.mk)

clean: ## Remove everything that was built
	rm -rf $(BUILD)
