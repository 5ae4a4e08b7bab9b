/* The tuning constants of the core. None of them changes a computed result. */
#ifndef FVDG_CORE_THRESHOLDS_H
#define FVDG_CORE_THRESHOLDS_H

/* ---- Waiting for other ranks ---- */

/* A rank that has failed waits this long for the others before it suspects that they will never come. It then prints
   its message or, if the program is exiting, leaves without ending MPI. Ranks that fail together need time to meet, but
   a job that is stuck should say so soon. docs/embedding.md states this value. */
enum { FVDG_LONE_RANK_WAIT_SECONDS = 3 };

/* During that wait the rank sleeps this long between two tests of its MPI request, so that it does not occupy a core.
   Any time far below the wait itself would do. */
enum { FVDG_REQUEST_POLL_NANOSECONDS = 100000 };

/* ---- Memory ---- */

/* A block that must grow gains at least this share of its size. Any positive share makes appending take constant time
   on average; a larger one copies less often and leaves more memory unused. */
static const double FVDG_POOL_GROWTH_SHARE = 0.5;

#endif
