/* The tuning constants of partitions. */
#ifndef FVDG_PARTITION_THRESHOLDS_H
#define FVDG_PARTITION_THRESHOLDS_H

/* Levels of damping. Level 0 is none, and level n > 0 has the strength d = 2^(n - FVDG_STRONG_DAMPING) of
   docs/method.md. */

/* This level has d = 1, which about halves a cell's slopes, so a cell counts as flat from here on. It also sets the
   weakest damping, d = 1/32. Halving the level makes the weakest damping coarser, and doubling it makes the strongest
   one weaker. On lshape at degree 2, those raise the error by 5% and by 29%. */
enum { FVDG_STRONG_DAMPING = 6 };

/* A cell that is still out of bounds at this level turns FV. It has d = 256, which leaves almost nothing of the
   polynomial. Doubling the level gains nothing. Halving it turns ten times as many cells FV, and raises the error on
   lshape at degree 2 by 23%. */
enum { FVDG_MOST_DAMPING = 14 };

#endif
