"""Starting QEMU and talking to the kernel in it. Every subcommand that boots uses this."""
