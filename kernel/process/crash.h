/* What the user is told when the current process ends badly. Nothing here sleeps. */
#pragma once

/* Shows the program's calls, from the point at which it last entered the kernel. */
void crash_show_calls(void);

/* The system call with this number has just returned ENOSYS. */
void crash_note_unsupported(unsigned number);

/* The process is about to exit with `status`, or because of `signal` if that is not 0. */
void crash_note_exit(int status, int signal);
