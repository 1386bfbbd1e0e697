# What a newcomer types. These targets install their tools and only then build, in a second make.

PYTHON ?= /usr/bin/python3
QUIETLY = -s --no-print-directory \
	$(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))

.PHONY: run iso setup help

run: ## Boot through GRUB into the shell; ARGS='frames=64' passes options
	@tools/setup build run --optional iso --also add sim
	@test -e $(BUILD)/kernel.elf || echo 'Building the kernel and its programs...'
	@$(MAKE) $(QUIETLY) $(BUILD)/kernel.elf $(BUILD)/programs.cpio $(BUILD)/compile_commands.json
	@if [ -z "$$(tools/setup --check iso)" ]; then grub=--grub; else grub=; \
		echo "GRUB for BIOS is not installed, so QEMU's own loader boots the kernel." >&2; fi; \
		FAULTLINE_BUILD='$(BUILD)' exec $(PYTHON) tools/faultline run $$grub $(ARGS)

iso: ## Make build/faultline.iso, which has a menu of demonstrations
	@tools/setup build iso
	@$(MAKE) $(QUIETLY) $(BUILD)/faultline.iso
	@echo 'Boot it with: qemu-system-i386 -nic none -cdrom $(BUILD)/faultline.iso'

$(BUILD)/faultline.iso: $(BUILD)/kernel.elf $(BUILD)/programs.cpio boot/grub.cfg tools/make-iso
	rm -rf $@.files && mkdir -p $@.files/boot/grub
	cp $(filter $(BUILD)/%,$^) $@.files/boot && cp boot/grub.cfg $@.files/boot/grub
	tools/make-iso $@.files $@ && rm -r $@.files

setup: ## Install all that the faultline command can use: gdb, matplotlib and the rest
	@tools/setup build run add sim debug plot exercise --optional iso

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1 /p' $(filter Makefile %.mk,$(MAKEFILE_LIST)) | sort | \
		awk '{ name = $$1; $$1 = ""; printf "make %-13s%s\n", name, $$0 }'
