"""faultline run: boot the kernel."""
