/* What the host asks for besides a command: terminals, and the files of `faultline run --get`. */
#pragma once

#include "lib/abi/link.h"

extern const struct link_request *host_request;

/* Call before the first program runs, because a program may change the request's file. */
void host_request_read(void);

/* Sends the requested files. Sleeps while their pages are read. */
void host_request_send_files(void);
