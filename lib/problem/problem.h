/* Coefficients and boundary conditions as the user gave them, apart from any mesh. */
#ifndef FVDG_PROBLEM_PROBLEM_H
#define FVDG_PROBLEM_PROBLEM_H

#include "mesh/mesh.h"

#include <fvdg/field.h>
#include <fvdg/problem.h>

/* A scalar function on the cells of one mesh, ghosts included. This is how a problem holds a solution, whose type
   belongs to a later layer: solution/coefficient.c puts this at the start of its own object. */
typedef struct fvdg_piecewise {
  fvdg_object base;
  const fvdg_mesh *mesh;
  void (*evaluate)(const struct fvdg_piecewise *self, int64_t n, const double *x, const fvdg_index *cells,
                   double *values);
  bool is_first_order; /* it comes from a time step that was taken by implicit Euler */
} fvdg_piecewise;

/* A coefficient or boundary value: a function if `fn` or `cell_fn` is set, an array if `values` is, the mesh's field of
   that name if `field` is, a solution if `piecewise` is, and else a constant. */
typedef struct fvdg_datum {
  int components;
  double constant[9];
  fvdg_field_fn fn;
  fvdg_cell_fn cell_fn;
  void *user;
  double *values; /* on `count` of the caller's cells or vertices */
  fvdg_location location;
  int64_t count;
  char *field;
  fvdg_piecewise *piecewise;
} fvdg_datum;

static inline bool fvdg_datum_is_function(const fvdg_datum *datum) { return datum->fn || datum->cell_fn; }

static inline bool fvdg_datum_is_table(const fvdg_datum *datum) { return datum->values || datum->field; }

/* A coefficient in one region, or in the whole domain if that is null. Both forms of K count as FVDG_DIFFUSION. */
typedef struct fvdg_setting {
  char *region;
  fvdg_coefficient which;
  fvdg_datum datum;
} fvdg_setting;

/* The condition on one boundary, or on the rest of it if the name is null. */
typedef struct fvdg_condition {
  char *name;
  fvdg_boundary_kind kind;
  fvdg_datum datum;
} fvdg_condition;

typedef struct fvdg_face_condition {
  int64_t face;     /* among the caller's faces */
  int64_t revision; /* the problem's boundary_revision when it was set, which tells the later of two */
  fvdg_boundary_kind kind;
  double value[2];
} fvdg_face_condition;

enum { FVDG_COEFFICIENTS = FVDG_DISPERSIVITY + 1 };

/* The nonlinear reaction; there is none if `fn` is null. */
typedef struct fvdg_kinetics {
  fvdg_rate_fn fn;
  void *user;
} fvdg_kinetics;

/* The velocity's fluxes or K; null unless the coefficient is given this way. */
typedef struct fvdg_face_values {
  double *values;
  int64_t count;
} fvdg_face_values;

struct fvdg_problem {
  fvdg_object base;
  int dim;
  fvdg_form form;
  fvdg_correction correction;
  fvdg_kinetics kinetics;
  bool has_mean;
  double mean;

  /* The number of calls of setters. Any call, even one that repeats a value, has the callbacks evaluated again. */
  int64_t n_calls;

  /* These count only the calls that changed something. The velocity's also counts changes of form and correction. */
  int64_t revisions[FVDG_COEFFICIENTS], boundary_revision;

  fvdg_setting *settings;
  fvdg_condition *conditions;
  int n_settings, n_conditions;

  fvdg_face_condition *face_conditions; /* of two for one face, the later holds */
  int64_t n_face_conditions;
  int64_t n_distinct_faces; /* the length of that list when its overridden entries were last dropped */

  fvdg_face_values on_faces[FVDG_COEFFICIENTS];
};

/* "the velocity" and so on, for messages. */
const char *fvdg_coefficient_name(fvdg_coefficient which);

static inline bool fvdg_is_never_negative(fvdg_coefficient which) {
  return which == FVDG_DIFFUSION || which == FVDG_DIFFUSION_TENSOR || which == FVDG_STORAGE ||
         which == FVDG_DISPERSIVITY;
}

static inline bool fvdg_is_vector(fvdg_coefficient which) {
  return which == FVDG_VELOCITY || which == FVDG_DISPERSIVITY;
}

/* Checks a value of a coefficient that must not be negative: a scalar, a vector, or a tensor, which must be symmetric
   and positive semi-definite. Returns words for what is wrong, such as "negative", or null if nothing is. */
const char *fvdg_sign_fault(int dim, int components, const double *k);

/* Checks a value of any coefficient in the same manner. Every component must also be finite. */
const char *fvdg_value_fault(int dim, fvdg_coefficient which, int components, const double *value);

/* Whether two data are the same. */
bool fvdg_datum_equals(const fvdg_datum *a, const fvdg_datum *b);

/* Makes a piecewise function a scalar coefficient in the whole domain, and keeps a reference to it. */
fvdg_status fvdg_problem_set_piecewise(fvdg_problem *problem, fvdg_coefficient which, fvdg_piecewise *piecewise);

/* Whether a coefficient, or any boundary condition, is a function, whose values may change without the problem's
 * knowing. */
bool fvdg_problem_calls_back(const fvdg_problem *problem, fvdg_coefficient which);
bool fvdg_problem_boundary_calls_back(const fvdg_problem *problem);

/* Whether a coefficient has been set for the whole domain or for any region. Values on faces do not count. */
bool fvdg_problem_has(const fvdg_problem *problem, fvdg_coefficient which);

/* Whether the source is a solution whose time step was taken by implicit Euler. */
bool fvdg_problem_has_first_order_source(const fvdg_problem *problem);

/* Whether any datum is given per cell, vertex or face, which ties the problem to one mesh. */
bool fvdg_problem_has_arrays(const fvdg_problem *problem);

#endif
