# The kernel is built twice. $(BUILD)/kernel.elf is optimised. $(BUILD)/checked/kernel.elf is for
# debugging: gdb can show every variable of it, and it has the costly assertions under CHECKED.

# $(call sources_under,FOLDERS): their C and assembly files, at any depth. Hidden files are left out.
sources_under = $(foreach f,$(wildcard $(1:%=%/*)),$(filter %.c %.asm,$f) $(call sources_under,$f))

KERNEL_SOURCES := $(sort $(call sources_under,boot drivers kernel mm) $(wildcard lib/*.asm lib/*.c))
KERNEL_LISTS := policies controllers

# Frame pointers give a panic its backtrace. Functions in a table need not use every parameter.
KERNEL_CFLAGS := $(TARGET_CFLAGS) -fno-omit-frame-pointer -mtune=generic -fno-strict-aliasing \
	-Wno-unused-parameter

only_for_gcc = $(if $(findstring clang,$(TARGET_CC)),,$1)

# The kernel passes nothing on its stack that needs more alignment than a word.
KERNEL_CFLAGS += $(call only_for_gcc,-mpreferred-stack-boundary=2)

# `vm step` reads page_fault's `struct fault`. Without this flag, which changes no code, gcc 14 tells
# gdb that most of it is optimised out.
CFLAGS_FOR_mm/fault := $(call only_for_gcc,-fno-var-tracking-assignments)

# With -g3, gdb knows the macros too.
CHECKED_KERNEL_CFLAGS := $(KERNEL_CFLAGS) -O0 -g3 -DCHECKED
KERNEL_CFLAGS += -momit-leaf-frame-pointer

kernel_objects = $(KERNEL_SOURCES:%=$1/kernel/%.o) $(KERNEL_LISTS:%=$1/kernel/%.o)

# $(call kernel_rules,FOLDER,FLAGS): the rules that make FOLDER/kernel.elf.
define kernel_rules
all: $1/kernel.elf

# Its symbols are made local, or gdb would give their addresses to a program's namesakes.
$1/kernel.elf: $(call kernel_objects,$1) linker.ld $1/kernel/objects
	$$(TARGET_LD) -m elf_i386 -z noexecstack -z max-page-size=4096 -T linker.ld -o $$@ \
		$$(filter %.o,$$^) '$$(LIBGCC)'
	$$(CROSS)objcopy --wildcard --localize-symbol='*' $$@

$1/kernel/%.c.o: %.c $1/kernel/flags
	@mkdir -p $$(@D)
	$$(TARGET_CC) $2 $$(CFLAGS_FOR_$$*) -MMD -MP -c -o $$@ $$<

$(KERNEL_LISTS:%=$1/kernel/%.o): $1/kernel/%.o: $(BUILD)/%.c $1/kernel/flags
	$$(TARGET_CC) $2 -c -o $$@ $$<

$1/kernel/%.asm.o: %.asm
	@mkdir -p $$(@D)
	nasm -f elf32 -g -F dwarf -o $$@ $$<

$1/kernel/flags: FORCE
	$$(call remember,$$@,$$(TARGET_CC) $2)

$1/kernel/objects: FORCE
	$$(call remember,$$@,$$(TARGET_LD) $(call kernel_objects,$1))

-include $(wildcard $(patsubst %.o,%.d,$(call kernel_objects,$1)))
endef

$(eval $(call kernel_rules,$(BUILD),$$(KERNEL_CFLAGS)))
$(eval $(call kernel_rules,$(BUILD)/checked,$$(CHECKED_KERNEL_CFLAGS)))
