/* The page-fault handler. */
#pragma once

#include "kernel/base/trap_frame.h"
#include "lib/address.h"

/* The error code that the CPU pushes for a page fault. */
enum fault_error {
    FAULT_PRESENT = 1, /* the page was there, but the PTE forbade the access */
    FAULT_WRITE = 2,
    FAULT_USER = 4, /* rather than the kernel, on behalf of a system call */
};

enum fault_outcome {
    FAULT_HANDLED,     /* the instruction can be restarted */
    FAULT_NO_REGION,   /* the address is in no region */
    FAULT_FORBIDDEN,   /* its region doesn't allow this access */
    FAULT_BEYOND_FILE, /* its region maps a file that ends before this page */
    FAULT_IO_ERROR,    /* the page couldn't be read */
    FAULT_NO_FRAME,    /* no frame of the size that it needs is free */
    FAULT_KILLED,      /* the process was killed while it waited */
    FAULT_NO_SPACE,    /* the page is a hole in a file, and files have no room for another page */
};

/* Handles a fault of the current process. May sleep. */
enum fault_outcome page_fault(struct trap_frame *trap);

/* Brings in one of its pages that has not faulted, as a read of it would. May sleep. */
enum fault_outcome page_load(vaddr_t address);
