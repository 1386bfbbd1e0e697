/* Linux's constants for set_mempolicy, get_mempolicy, mbind and move_pages. */
#pragma once

/* A memory policy's mode. */
#define MPOL_DEFAULT        0 /* a region follows its process's policy, and a process is local */
#define MPOL_PREFERRED      1 /* one node, while it has room */
#define MPOL_BIND           2 /* these nodes, even if others have room */
#define MPOL_INTERLEAVE     3 /* these nodes in turn, page by page */
#define MPOL_LOCAL          4 /* the node on which the process runs when it first touches the page */
#define MPOL_PREFERRED_MANY 5 /* these nodes, while they have room */
#define MPOL_MAX            6

/* Flags that may be added to the mode. */
#define MPOL_F_NUMA_BALANCING 0x2000 /* with MPOL_BIND: pages may migrate among the nodes */
#define MPOL_F_RELATIVE_NODES 0x4000 /* node numbers wrap around */
#define MPOL_F_STATIC_NODES   0x8000
#define MPOL_MODE_FLAGS       (MPOL_F_NUMA_BALANCING | MPOL_F_RELATIVE_NODES | MPOL_F_STATIC_NODES)

/* get_mempolicy */
#define MPOL_F_NODE         1 /* give a node instead of the mode */
#define MPOL_F_ADDR         2 /* ask about an address instead of the process */
#define MPOL_F_MEMS_ALLOWED 4 /* give the nodes that there are */

/* mbind and move_pages */
#define MPOL_MF_STRICT   1 /* fail if a page is, or stays, on another node */
#define MPOL_MF_MOVE     2 /* move the pages that only this process maps */
#define MPOL_MF_MOVE_ALL 4 /* move shared pages too */
