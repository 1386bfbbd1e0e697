/* The kill command. It is a program, but only the shell can tell it what a job's name means. */
#pragma once

/*
 * Returns the exit status, or ends the program if the command line is wrong. `signal_job` deals
 * with each word that starts with %, and returns 0 if it succeeds. It may be NULL.
 */
int kill_command(char **argv, int (*signal_job)(const char *name, int signal_number));
