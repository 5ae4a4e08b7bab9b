/* Products of small blocks in vector registers, for the passes that a Krylov iteration makes over the matrix.
 *
 * A column of n numbers is read as whole quads. So up to three numbers after the last block of an array are read too,
 * and such an array has that many spare. What they add to the idle lanes is never used. */
#ifndef FVDG_SOLVER_LANES_H
#define FVDG_SOLVER_LANES_H

#include "solver/block.h"

enum { FVDG_SPARE = 3, FVDG_MAX_QUADS = (FVDG_MAX_BASIS + 3) / 4 };

typedef double fvdg_quad __attribute__((vector_size(32)));

/* FVDG_DISPATCHED(name, (parameters), (arguments), call) defines a function whose body is the call. On x86 it is
   compiled twice, and the copy for AVX2 runs where the processor has that. */
#if defined(__x86_64__) && !defined(__AVX2__) && !defined(FVDG_NO_DISPATCH)
#define FVDG_DISPATCHED(name, parameters, arguments, call)                                                             \
  __attribute__((target("avx2,fma"))) static void name##_wide parameters { call; }                                     \
  static void name parameters {                                                                                        \
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))                                               \
      name##_wide arguments;                                                                                           \
    else                                                                                                               \
      call;                                                                                                            \
  }
#else
#define FVDG_DISPATCHED(name, parameters, arguments, call)                                                             \
  static void name parameters { call; }
#endif

#define FVDG_QUAD(p) ((fvdg_quad){(p)[0], (p)[1], (p)[2], (p)[3]})

/* The size of the quads that hold n numbers. */
FVDG_KERNEL int fvdg_padded(int n) { return (n + 3) / 4 * 4; }

FVDG_KERNEL void fvdg_lanes_clear(int n, fvdg_quad *sum) {
  for (int q = 0; 4 * q < n; q++) sum[q] = (fvdg_quad){0};
}

/* sum += A x, with the product formed apart so that the sums of several blocks overlap. */
#define FVDG_DEFINE_LANES_ADD(name, type)                                                                              \
  FVDG_KERNEL void name(int n, const type *restrict a, const double *restrict x, fvdg_quad *restrict sum) {            \
    for (int q = 0; 4 * q < n; q++) {                                                                                  \
      fvdg_quad product = FVDG_QUAD(&a[4 * q]) * x[0];                                                                 \
      for (int j = 1; j < n; j++) product += FVDG_QUAD(&a[j * n + 4 * q]) * x[j];                                      \
      sum[q] += product;                                                                                               \
    }                                                                                                                  \
  }
FVDG_DEFINE_LANES_ADD(fvdg_lanes_add, double)
FVDG_DEFINE_LANES_ADD(fvdg_lanes_add_single, float)

FVDG_KERNEL double fvdg_lane(const fvdg_quad *sum, int i) { return sum[i / 4][i % 4]; }

#endif
