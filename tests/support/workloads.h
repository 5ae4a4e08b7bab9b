/* Problems of the kinds that users bring, on which speed is judged. */
#ifndef TESTS_SUPPORT_WORKLOADS_H
#define TESTS_SUPPORT_WORKLOADS_H

#include "support/model.h"

typedef struct workload {
  const char *name;
  int side;     /* the full size: the number of cells along x */
  double upper; /* the bounds are 0 and this */
  model (*create)(int side);
} workload;

/* The list ends with a null name. */
extern const workload workloads[];

/* Returns null if there is none of this name. */
const workload *workload_find(const char *name);

/* The seconds that one PETSc product with the model's all-DG matrix takes, as the median of many. */
double time_matmult(const model *m);

#endif
