/*
 * Every kind of event, with up to four values each. Counters, narration and traces all derive
 * from this table. Programs index counters by position, so new kinds go at the end.
 *
 * A row is the kind's constant, its name in a trace, its counter's name and its fields. A field
 * is a number unless marked: `:bool`, `:text` (16 bytes, in all four values) or `:a|b|c` (the
 * name at that index). An event also carries the time and the pid that was running. A `page` is
 * a virtual address divided by 4096.
 */
#pragma once

/* clang-format off */
#define EVENT_TABLE(X)                                                                             \
    /* A fault, in the order of its steps. */                                                      \
    X(FAULT,       "fault",       "faults",         "address eip write:bool syscall:bool")         \
    X(REFUSE,      "refuse",      "refusals",       "address signal")                              \
    X(TAKE,        "take",        "frames_taken",   "frame")                                       \
    X(SPARE,       "spare",       "second_chances", "frame")                                       \
    X(EVICT,       "evict",       "evictions",      "frame owner page dirty:bool")                 \
    X(SWAP_OUT,    "swap_out",    "swap_outs",      "frame slot")                                  \
    X(FILE_OUT,    "file_out",    "file_outs",      "frame index")                                 \
    X(ZERO,        "zero",        "zero_fills",     "frame")                                       \
    X(COPY,        "copy",        "copies",         "frame source")                                \
    X(SWAP_IN,     "swap_in",     "swap_ins",       "frame slot")                                  \
    X(FILE_IN,     "file_in",     "file_ins",       "frame index")                                 \
    X(SHARE,       "share",       "shares",         "frame")                                       \
    X(REUSE,       "reuse",       "reuses",         "frame")                                       \
    X(RECLAIM,     "reclaim",     "reclaims",       "frame")                                       \
    X(MAP,         "map",         "maps",           "frame page writable:bool")                    \
    /* Frames, outside faults. */                                                                  \
    X(POOL,        "pool",        "pooled",         "frame")                                       \
    X(FREE,        "free",        "frames_freed",   "frame")                                       \
    X(CLEAN,       "clean",       "cleanings",      "frame")                                       \
    X(REFILL,      "refill",      "pool_refills",   "frame")                                       \
    X(IO_ERROR,    "io_error",    "io_errors",      "frame write:bool")                            \
    X(WATCH_TRAP,  "watch_trap",  "watch_traps",    "page")                                        \
    /* Processes. */                                                                               \
    X(FORK,        "fork",        "forks",          "process parent")                              \
    X(NAME,        "name",        "namings",        "name:text")                                   \
    X(EXIT,        "exit",        "exits",          "status signal")                               \
    X(STATE,       "state",       "state_changes",                                                 \
      "process state:running|ready|sleeping|paging|suspended|zombie")                              \
    X(OOM_KILL,    "oom_kill",    "oom_kills",      "process pages")                               \
    /* Load control. `demand` and `supply` are the frames wanted and the frames there are. */      \
    X(WORKING_SET, "working_set", "samples",        "process pages resident")                      \
    X(SUSPEND,     "suspend",     "suspensions",                                                   \
      "process reason:working_sets|fault_rate|turn|admission demand supply")                       \
    X(RESUME,      "resume",      "resumptions",                                                   \
      "process reason:fits|turn|idle|off|signal demand supply")                                    \
    X(ALLOT,       "allot",       "allotments",     "process frames")                              \
    X(RESIZE,      "resize",      "resizes",        "frames")                                      \
    /* What a replay needs besides: who lets go of a frame, and the options in force. */           \
    X(UNMAP,       "unmap",       "unmaps",         "frame process page")                          \
    X(POLICY,      "policy",      "policy_notices", "name:text")                                   \
    X(OPTIONS,     "options",     "option_notices",                                                \
      "load:off|naive|ws|pff|denning|other alloc:global|equal|proportional|priority "              \
      "pool cleaner:bool")                                                                         \
    /* A page moves, with all its mappings, from the frame `source` to `frame`. */                 \
    X(MOVE,        "move",        "moves",          "frame source")                                \
    /* Large pages. The 4 MiB frames of the reserve have numbers of their own, from 0. */          \
    X(LARGE_ZERO,  "large_zero",  "large_zero_fills", "large_frame")                               \
    X(LARGE_COPY,  "large_copy",  "large_copies",   "large_frame source")                          \
    X(LARGE_MAP,   "large_map",   "large_maps",     "large_frame page writable:bool")              \
    X(LARGE_FREE,  "large_free",  "large_frames_freed", "large_frame")                             \
    /* NUMA. `node` is where the frame is, and `cpu` is the node that the process runs on. */      \
    X(NODE,        "node",        "node_notices",   "node first frames")                           \
    X(RUN_ON,      "run_on",      "node_changes",   "process cpu")                                 \
    X(PLACE,       "place",       "placements",                                                    \
      "frame node policy:default|preferred|bind|interleave|local|preferred_many")                  \
    X(FALL_BACK,   "fall_back",   "fall_backs",     "frame node wanted")                           \
    X(HINT,        "hint",        "hinting_faults", "frame node cpu action:stay|wait|full|move")   \
    /* Prepaging. `prepage` comes just before the read of a page that has not faulted, and `run` */\
    /* just after the transfers that share one request.                                          */\
    X(PREPAGE,     "prepage",     "prepaged",       "frame page")                                  \
    X(PREPAGE_USED, "prepage_used", "prepaged_used", "frame page")                                 \
    X(RUN,         "run",         "runs",           "pages write:bool")                            \
    /* With paging=eager, exec has loaded the program. */                                          \
    X(EAGER_LOAD,  "eager_load",  "eager_loads",    "pages")                                       \
    /* VMCTL_OWN_POLICY. No `pages` means the whole program, and no `frames` ends the policy. */   \
    X(OWN_POLICY,  "own_policy",  "own_policies",   "page pages frames")
/* clang-format on */

enum event_kind {
#define X(constant, name, counter, fields) EVENT_##constant,
    EVENT_TABLE(X)
#undef X
    EVENT_KINDS
};
