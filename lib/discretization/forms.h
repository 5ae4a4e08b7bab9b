/* A problem evaluated on a space. Callbacks are called and volume integrals taken once, when it is created; the row of
   any cell in any partition then follows without them. Blocks are n_basis x n_basis, stored by columns. */
#ifndef FVDG_DISCRETIZATION_FORMS_H
#define FVDG_DISCRETIZATION_FORMS_H

#include "core/notices.h"
#include "discretization/principle.h"
#include "discretization/terms.h"
#include "partition/partition.h"
#include "problem/problem.h"

typedef struct fvdg_penalty {
  double symmetry;           /* eps: -1 for SIPG, 0 for IIPG, 1 for NIPG */
  double interior, boundary; /* sigma */
  bool plain;                /* sigma / h, not sigma K / h */
  bool guarded;              /* raised on thin cells */
} fvdg_penalty;

/* Whether a condition's g is a value of u, which flow that enters carries, rather than a flux. */
static inline bool fvdg_gives_value(fvdg_boundary_kind kind) {
  return kind != FVDG_DIFFUSIVE_FLUX && kind != FVDG_TOTAL_FLUX;
}

/* A boundary face of an owned cell. */
typedef struct fvdg_boundary_face {
  fvdg_index face;
  fvdg_boundary_kind kind;
  double outflow;           /* the integral of beta . n, or 0 if that is round-off */
  bool fixes_u;             /* a Dirichlet or Robin condition that acts, through diffusion or inflow */
  double *value, *transfer; /* g and Robin's a, at the face's points */
  double *at_vertices;      /* Dirichlet g; NaN where it has no finite value */
  double at_projection;     /* Dirichlet g at the projection of the cell's site */
} fvdg_boundary_face;

struct fvdg_forms {
  fvdg_object base;
  fvdg_space *space;
  const fvdg_mesh *mesh;
  fvdg_penalty penalty;
  bool advective;

  /* Convection. */
  double *flow;            /* weight times beta . n at each point of each face, along the face's normal */
  double *divergence;      /* net flow out of each owned cell */
  double *real_divergence; /* the same without round-off, as both the matrix and the bounds have it; 0 if advective */
  double *turnover;        /* flow through each owned cell, plus the integral of |c| */
  double speed;            /* the largest mean of |beta . n| over a cell's surface */
  double imbalance;        /* the largest |divergence| / (speed x surface) */
  bool solenoidal;         /* that is round-off */
  bool carries_constants;  /* convection does nothing to a constant u but add real_divergence u to each balance */

  /* Diffusion: one tensor, or else two entries for each face point and face, the first cell's first. */
  double tensor[9];
  double *conormals;      /* K n, along the face's normal */
  double *path_diffusion; /* the harmonic mean of n . K n from the site to its projection on the face */
  double max_diffusion;
  double *thinness; /* surface / volume of each cell */

  double *volume;   /* for each owned cell a block, then the source's n_basis integrals */
  double *reaction; /* for each owned cell the n_basis integrals of c; null if c is zero */

  fvdg_boundary_face *boundary;
  fvdg_index n_boundary, *boundary_slot; /* a face's place in `boundary` */

  fvdg_principle principle;
  fvdg_notices notices;
};

/* Evaluates the problem and checks that it has one solution. Collective. */
fvdg_status fvdg_forms_create(fvdg_space *space, const fvdg_problem *problem, fvdg_penalty penalty, fvdg_forms **out);

/* Writes the row of an owned cell: its own block, then one for each of its sides that has a neighbour, and the n_basis
   entries of its right side. The unknowns are those of u - shift; see fvdg_principle. An FV cell's unused coefficients
   get rows of the identity. */
void fvdg_forms_row(const fvdg_forms *forms, const uint8_t *is_fv, fvdg_index cell, double shift, double *blocks,
                    double *rhs);

/* The same for the all-FV matrix, with one number in place of each block. */
void fvdg_forms_fv_row(const fvdg_forms *forms, fvdg_index cell, double *entries);

/* The two-point transmissibility of a face between two FV cells, or of an FV cell's Dirichlet face. */
double fvdg_forms_transmissibility(const fvdg_forms *forms, fvdg_index face);

/* The share, from 0 to 1, of diffusion in what ties a cell to its neighbours and itself; the rest is its turnover. For
   a DG cell that diffusion is the jump penalty, so at degree 1 the share is 1/2 at a cell Peclet number of about 17. */
double fvdg_forms_diffusive_share(const fvdg_forms *forms, fvdg_index cell, bool is_fv);

/* A hash of all that this rank's rows depend on. */
uint64_t fvdg_forms_fingerprint(const fvdg_forms *forms);

/* A partition's pins if they were made for this problem, or else null. Collective. */
const fvdg_pins *fvdg_forms_pins(const fvdg_forms *forms, const fvdg_partition *partition);

/* Whether the flow leaves through a boundary face whose flux is only what that flow carries, and what the host gave. */
bool fvdg_forms_is_outlet(const fvdg_forms *forms, const fvdg_boundary_face *boundary);

/* Widens a range to the values that an owned cell's polynomial carries through its outlets. */
void fvdg_forms_include_outlets(const fvdg_forms *forms, fvdg_index cell, const double *coefficients,
                                fvdg_range *range);

/* A face's points are those from its first up to the next face's first. */
static inline int64_t fvdg_forms_first_point(const fvdg_forms *forms, fvdg_index face) {
  const fvdg_index facet = forms->mesh->dim == 2 ? face : forms->mesh->face_facets.offsets[face];
  return (int64_t)facet * forms->space->face_rule.n_points;
}

static inline int fvdg_forms_point_count(const fvdg_forms *forms, fvdg_index face) {
  return (int)(fvdg_forms_first_point(forms, face + 1) - fvdg_forms_first_point(forms, face));
}

/* The integral of beta . n over a face, along its normal. */
static inline double fvdg_forms_net_flow(const fvdg_forms *forms, fvdg_index face) {
  double sum = 0;
  for (int64_t q = fvdg_forms_first_point(forms, face); q < fvdg_forms_first_point(forms, face + 1); q++)
    sum += forms->flow[q];
  return sum;
}

/* The same out of one of its cells. */
static inline double fvdg_forms_outflow(const fvdg_forms *forms, fvdg_index face, fvdg_index cell) {
  const double flow = fvdg_forms_net_flow(forms, face);
  return flow * fvdg_mesh_orientation(forms->mesh, face, cell);
}

static inline double *fvdg_forms_volume(const fvdg_forms *forms, fvdg_index cell) {
  const int n = forms->space->n_basis;
  return &forms->volume[(int64_t)cell * (n * n + n)];
}

#endif
