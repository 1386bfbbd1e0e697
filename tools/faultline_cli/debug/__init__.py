"""faultline debug: the kernel and a program under gdb."""
