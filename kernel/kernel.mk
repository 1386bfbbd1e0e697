KERNEL_SOURCES := $(sort $(wildcard boot/*.asm kernel/*.c kernel/*/*.asm kernel/*/*.c \
	kernel/*/*/*.c mm/*.asm mm/*.c mm/*/*.c mm/*/*/*.c drivers/*.c)) \
	$(addprefix lib/,cpio.c elf.c format.c page.asm quantity.c string.c)
KERNEL_OBJECTS := $(KERNEL_SOURCES:%=$(BUILD)/kernel/%.o) $(BUILD)/kernel/policies.o

# Frame pointers give a panic its backtrace. Functions in a table need not use every parameter.
KERNEL_CFLAGS := $(TARGET_CFLAGS) -fno-omit-frame-pointer -momit-leaf-frame-pointer -mtune=generic \
	-fno-strict-aliasing -Wno-unused-parameter

# The kernel passes nothing on its stack that needs more alignment than a word.
KERNEL_CFLAGS += $(if $(findstring clang,$(TARGET_CC)),,-mpreferred-stack-boundary=2)

all: $(BUILD)/kernel.elf

# Its symbols are made local, or gdb would give their addresses to a program's namesakes.
$(BUILD)/kernel.elf: $(KERNEL_OBJECTS) linker.ld $(BUILD)/kernel/objects
	$(TARGET_LD) -m elf_i386 -z noexecstack -z max-page-size=4096 -T linker.ld -o $@ \
		$(KERNEL_OBJECTS) '$(LIBGCC)'
	$(CROSS)objcopy --wildcard --localize-symbol='*' $@

$(BUILD)/kernel/%.c.o: %.c $(BUILD)/kernel/flags
	@mkdir -p $(@D)
	$(TARGET_CC) $(KERNEL_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/kernel/policies.o: $(BUILD)/policies.c $(BUILD)/kernel/flags
	$(TARGET_CC) $(KERNEL_CFLAGS) -c -o $@ $<

$(BUILD)/kernel/%.asm.o: %.asm
	@mkdir -p $(@D)
	nasm -f elf32 -g -F dwarf -o $@ $<

$(BUILD)/kernel/flags: FORCE
	$(call remember,$@,$(TARGET_CC) $(KERNEL_CFLAGS))

$(BUILD)/kernel/objects: FORCE
	$(call remember,$@,$(TARGET_LD) $(KERNEL_OBJECTS))

-include $(wildcard $(KERNEL_OBJECTS:.o=.d))
