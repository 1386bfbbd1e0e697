"""Say where a program or the kernel crashed, and what a machine that doesn't finish is doing."""
