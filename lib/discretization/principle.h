/* What the maximum principle says of a problem's solution.
 *
 * Every datum asks s u = q of a constant u: a Dirichlet value has s = 1 and q = g; a point of the domain has s = c +
 * div beta and q = f; a flux condition has q = g and, if it is total, s = -beta . n. A constant M bounds the solution
 * from above if s M >= q for all of them, and from below if s M <= q. */
#ifndef FVDG_DISCRETIZATION_PRINCIPLE_H
#define FVDG_DISCRETIZATION_PRINCIPLE_H

#include "discretization/terms.h"

typedef struct fvdg_range {
  double least, greatest;
} fvdg_range;

typedef struct fvdg_principle {
  /* Gathered while the problem is evaluated. */
  fvdg_range values;         /* of Dirichlet and Robin conditions that act */
  fvdg_range damped, driven; /* of q / s, where s > 0 and where s < 0 */
  fvdg_range free;           /* of q, where s = 0 */
  bool amplifies;            /* a negative c makes s negative somewhere, so no comparison holds */
  double drive, damping;     /* integrals of |q| and |s| */

  /* Concluded from that. */
  double lower, upper; /* infinite if there is no such bound */
  double scale;        /* the size of the solution's variation, roughly */
  double shift;        /* a constant that can be taken from u and the data to save digits */
} fvdg_principle;

void fvdg_principle_begin(fvdg_principle *principle);

/* Adds a datum that holds on a piece of the domain or its boundary of the given size. */
void fvdg_principle_add(fvdg_principle *principle, double s, double q, double size);

/* Collective. */
void fvdg_principle_conclude(fvdg_forms *forms);

/* Writes why the solution may pass `bound`, upwards if `direction` is 1 and downwards if -1, and where. Returns false,
   and leaves the text alone, if no cell's or face's data push it there. Collective. */
bool fvdg_principle_explain(const fvdg_forms *forms, double bound, double direction, char *text, size_t size);

static inline void fvdg_range_include(fvdg_range *range, double value) {
  if (value < range->least) range->least = value;
  if (value > range->greatest) range->greatest = value;
}

#endif
