/* The face terms of one cell's row. With n out of the cell, phi its basis and psi its neighbour's, every term is
   written for the cell's own test functions alone, so a row needs nothing from any other and no rank sends entries to
   another. */
#include "discretization/kernel.h"
#include "discretization/sampling.h"

/* A face as one of its cells sees it. */
typedef struct side {
  fvdg_index cell, other, face;
  int index; /* 0 if the cell is the face's first, else 1 */
  bool own_fv, other_fv;
  bool advective;
} side;

FVDG_KERNEL side make_side(const fvdg_forms *forms, const uint8_t *is_fv, fvdg_index cell, fvdg_index face) {
  const fvdg_index other = fvdg_mesh_across(forms->mesh, face, cell);
  return (side){.cell = cell,
                .other = other,
                .face = face,
                .index = !fvdg_mesh_is_first(forms->mesh, face, cell),
                .own_fv = !is_fv || is_fv[cell],
                .other_fv = other != FVDG_NONE && (!is_fv || is_fv[other]),
                .advective = forms->advective};
}

/* The harmonic mean of n . K n between one of a face's sites and the face. */
static double path_diffusion(const fvdg_forms *forms, fvdg_index face, int index) {
  if (forms->path_diffusion) return forms->path_diffusion[2 * (int64_t)face + index];
  const int dim = forms->mesh->dim;
  const double *normal = &forms->mesh->face_normal[(int64_t)dim * face];
  double across = 0;
  for (int d = 0; d < dim; d++) across += normal[d] * fvdg_inner(dim, &forms->tensor[d * dim], normal);
  return fvdg_larger(across, 0);
}

double fvdg_forms_transmissibility(const fvdg_forms *forms, fvdg_index face) {
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_index *cells = &mesh->face_cells[2 * (int64_t)face];
  const int64_t dim = mesh->dim;
  double offset[3], k = path_diffusion(forms, face, 0), squared = 0;
  if (cells[1] == FVDG_NONE) return mesh->face_area[face] * k / fvdg_project_site(mesh, cells[0], face, offset);
  if (forms->path_diffusion) {
    const double beyond = path_diffusion(forms, face, 1);
    if (k == 0 || beyond == 0) return 0;
    const double near = fvdg_project_site(mesh, cells[0], face, offset),
                 far = fvdg_project_site(mesh, cells[1], face, offset);
    k = (near + far) / (near / k + far / beyond);
  }
  for (int d = 0; d < dim; d++) {
    const double step = mesh->site[dim * cells[0] + d] - mesh->site[dim * cells[1] + d];
    squared += step * step;
  }
  return mesh->face_area[face] * k / fvdg_larger(sqrt(squared), 1e-7 * mesh->cell_diameter[cells[0]]);
}

/* The reciprocal of a cell's standard deviation along a face's normal: sqrt(12) / thickness for a slab. */
static double narrowness(const fvdg_forms *forms, fvdg_index cell, fvdg_index face) {
  const int dim = forms->space->dim;
  const double *frame = fvdg_frame(dim, forms->space->degree, forms->space, cell);
  double squared = 0;
  for (int d = 0; d < dim; d++)
    squared += pow(fvdg_inner(d + 1, &frame[d * dim], &forms->mesh->face_normal[(int64_t)dim * face]), 2);
  return sqrt(squared);
}

/* The weight of the jump penalty, apart from K. SIPG is stable only above some k^2 / thickness, and twice that on the
   boundary; sigma / diameter falls short of it on the broad faces of thin cells. */
FVDG_KERNEL double penalty_weight(int degree, const fvdg_forms *forms, const side *s) {
  const bool interior = s->other != FVDG_NONE;
  const fvdg_index cell = s->cell, other = interior ? s->other : cell;
  const double diameter = fvdg_larger(forms->mesh->cell_diameter[cell], forms->mesh->cell_diameter[other]);
  const double weight = (interior ? forms->penalty.interior : forms->penalty.boundary) / diameter;
  const double factor = (interior ? 0.8 : 1.6) * degree * degree;
  /* Narrowness is at most about twice thinness, which is at hand. */
  if (!forms->penalty.guarded || 2 * factor * fvdg_larger(forms->thinness[cell], forms->thinness[other]) < weight)
    return weight;
  return fvdg_larger(weight, factor * fvdg_larger(narrowness(forms, cell, s->face), narrowness(forms, other, s->face)));
}

/* Each side's share of the mean flux {K grad u . n} at a point, as a vector to dot with its gradient, and K_face. */
FVDG_KERNEL double share_diffusion(int dim, const fvdg_forms *forms, const side *s, int64_t point, const double *normal,
                                   double *own, double *other) {
  const bool interior = s->other != FVDG_NONE;
  if (!forms->conormals) {
    for (int d = 0; d < dim; d++)
      own[d] = other[d] = (interior ? 0.5 : 1) * fvdg_inner(dim, &forms->tensor[d * dim], normal);
    return (interior ? 2 : 1) * fvdg_inner(dim, own, normal);
  }
  const double sign = s->index ? -1 : 1;
  const double *near = &forms->conormals[(2 * point + s->index) * dim],
               *far = &forms->conormals[(2 * point + 1 - s->index) * dim];
  const double k_near = sign * fvdg_inner(dim, near, normal), k_far = sign * fvdg_inner(dim, far, normal),
               sum = k_near + k_far;
  const double own_weight = !interior ? 1 : sum > 0 ? k_far / sum : 0, other_weight = sum > 0 ? k_near / sum : 0;
  for (int d = 0; d < dim; d++) {
    own[d] = sign * own_weight * near[d];
    other[d] = sign * other_weight * far[d];
  }
  return (interior ? 2 : 1) * own_weight * k_near;
}

/* What the upwind flux multiplies the cell's own trace by. */
FVDG_KERNEL double own_convection(const side *s, double flow) {
  return s->advective ? -fvdg_smaller(flow, 0) : fvdg_larger(flow, 0);
}

/* Upwind convection across an interior face and, if `penalised`, interior-penalty diffusion. */
FVDG_KERNEL void add_interior(int dim, int degree, const fvdg_forms *forms, const side *s, bool penalised,
                              double *restrict own, double *restrict coupling) {
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_rule *rule = &forms->space->face_rule;
  const int n = fvdg_basis_size(dim, degree);
  const double *frame = fvdg_frame(dim, degree, forms->space, s->cell),
               *other_frame = fvdg_frame(dim, degree, forms->space, s->other);
  const double sign = 1 - 2 * s->index, penalty = penalty_weight(degree, forms, s);
  double apart[3];
  for (int d = 0; d < dim; d++)
    apart[d] = mesh->cell_centroid[(int64_t)dim * s->cell + d] - mesh->cell_centroid[(int64_t)dim * s->other + d];

  for (fvdg_index f = fvdg_first_facet(dim, mesh, s->face); f < fvdg_first_facet(dim, mesh, s->face + 1); f++) {
    fvdg_facet facet;
    fvdg_facet_view(dim, mesh, f, s->cell, sign, &facet);
    const int count = dim == 2 ? degree + 1 : rule->n_points;
    for (int q = 0; q < count; q++) {
      const int64_t at = (int64_t)f * count + q;
      fvdg_point point;
      fvdg_place_point(dim, dim - 1, rule, q, facet.origin, facet.edges, facet.area, &point);
      double there[3], own_share[3] = {0}, other_share[3] = {0};
      for (int d = 0; d < dim; d++) there[d] = point.offset[d] + apart[d];
      const double k_face = share_diffusion(dim, forms, s, at, facet.normal, own_share, other_share);
      double phi[FVDG_MAX_BASIS], phi_flux[FVDG_MAX_BASIS], psi[FVDG_MAX_BASIS], psi_flux[FVDG_MAX_BASIS];
      fvdg_basis(dim, degree, frame, point.offset, own_share, phi, phi_flux);
      fvdg_basis(dim, degree, other_frame, there, other_share, psi, psi_flux);

      const double flow = sign * forms->flow[at], weight = penalised ? point.weight : 0;
      const double jump = weight * penalty * (forms->penalty.plain ? 1 : k_face),
                   symmetry = weight * forms->penalty.symmetry;
      const double own_trace = jump + own_convection(s, flow), other_trace = fvdg_smaller(flow, 0) - jump;
      for (int j = 0; j < n; j++) {
        const double a = j == 0 ? own_trace : own_trace * phi[j] - weight * phi_flux[j];
        const double b = j == 0 ? other_trace : other_trace * psi[j] - weight * psi_flux[j];
        own[j * n] += a;
        coupling[j * n] += b;
        for (int i = 1; i < n; i++) {
          own[j * n + i] += a * phi[i] + (symmetry * phi[j]) * phi_flux[i];
          coupling[j * n + i] += b * phi[i] - (symmetry * psi[j]) * phi_flux[i];
        }
      }
    }
  }
}

/* T (u_DG(y) - u_V)(v_DG(y) - v_V), with y the projection of the FV cell's site. */
static void add_interface(const fvdg_forms *forms, const side *s, double *own, double *coupling) {
  const fvdg_mesh *mesh = forms->mesh;
  const int64_t dim = mesh->dim, n = forms->space->n_basis;
  const fvdg_index fv = s->own_fv ? s->cell : s->other, dg = s->own_fv ? s->other : s->cell;
  const int fv_index = s->own_fv ? s->index : 1 - s->index;
  if (path_diffusion(forms, s->face, 1 - fv_index) == 0) return;

  double y[3], trace[FVDG_MAX_BASIS], one[FVDG_MAX_BASIS] = {1};
  const double t =
      mesh->face_area[s->face] * path_diffusion(forms, s->face, fv_index) / fvdg_project_site(mesh, fv, s->face, y);
  for (int d = 0; d < dim; d++) y[d] += mesh->cell_centroid[dim * fv + d] - mesh->cell_centroid[dim * dg + d];
  fvdg_space_values(forms->space, dg, y, trace);
  const double *phi = s->own_fv ? one : trace, *psi = s->own_fv ? trace : one;
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) {
      own[j * n + i] += t * phi[i] * phi[j];
      coupling[j * n + i] -= t * phi[i] * psi[j];
    }
  }
}

static void add_between_fv(const fvdg_forms *forms, const side *s, double *own, double *coupling) {
  const double t = fvdg_forms_transmissibility(forms, s->face);
  *own += t;
  *coupling -= t;
  for (int64_t q = fvdg_forms_first_point(forms, s->face); q < fvdg_forms_first_point(forms, s->face + 1); q++) {
    const double flow = s->index ? -forms->flow[q] : forms->flow[q];
    *own += own_convection(s, flow);
    *coupling += fvdg_smaller(flow, 0);
  }
}

/* At a boundary point the flux out of the cell is slope u - given, apart from a Dirichlet face's diffusion. In an FV
   cell, Robin's transfer is in series with the diffusion from the site. */
static void boundary_flux(const fvdg_forms *forms, const side *s, const fvdg_boundary_face *boundary, int q,
                          double weight, double shift, double *slope, double *given) {
  const double flow = forms->flow[fvdg_forms_first_point(forms, s->face) + q], g = boundary->value[q];
  if (boundary->kind == FVDG_DIFFUSIVE_FLUX || boundary->kind == FVDG_TOTAL_FLUX) {
    *slope = (boundary->kind == FVDG_DIFFUSIVE_FLUX ? flow : 0) - (s->advective ? flow : 0);
    *given = weight * g;
    return;
  }
  double transfer = boundary->transfer[q];
  if (transfer > 0) {
    const double inner = fvdg_forms_transmissibility(forms, s->face) / forms->mesh->face_area[s->face];
    if (s->own_fv || inner == 0) transfer *= inner / (inner + transfer);
  }
  *slope = weight * transfer + own_convection(s, flow);
  *given = (weight * transfer - fvdg_smaller(flow, 0)) * (g - shift);
}

/* A boundary face's terms for the first n of the cell's functions: all of them, or 1 if it is FV. */
static void add_boundary(const fvdg_forms *forms, const side *s, double shift, double *own, double *rhs) {
  const fvdg_space *space = forms->space;
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_boundary_face *boundary = &forms->boundary[forms->boundary_slot[s->face]];
  const int dim = space->dim, n = s->own_fv ? 1 : space->n_basis, count = space->face_rule.n_points;
  const bool dirichlet = boundary->kind == FVDG_DIRICHLET;
  if (dirichlet && s->own_fv) {
    const double t = fvdg_forms_transmissibility(forms, s->face);
    *own += t;
    *rhs += t * (boundary->at_projection - shift);
  }
  const fvdg_index first = fvdg_first_facet(dim, mesh, s->face);
  for (fvdg_index f = first; f < fvdg_first_facet(dim, mesh, s->face + 1); f++) {
    fvdg_facet facet = {0};
    fvdg_facet_view(dim, mesh, f, s->cell, 1, &facet);
    for (int q = 0, at = (f - first) * count; q < count; q++, at++) {
      fvdg_point point = {0};
      fvdg_place_point(dim, dim - 1, &space->face_rule, q, facet.origin, facet.edges, facet.area, &point);
      double slope = 0, given = 0, conormal[3] = {0}, unused[3], phi[FVDG_MAX_BASIS], phi_flux[FVDG_MAX_BASIS];
      boundary_flux(forms, s, boundary, at, point.weight, shift, &slope, &given);
      const double k_face = share_diffusion(dim, forms, s, (int64_t)f * count + q, facet.normal, conormal, unused);
      fvdg_space_values(space, s->cell, point.offset, phi);
      fvdg_space_derivatives(space, s->cell, point.offset, conormal, phi_flux);

      const double weight = dirichlet && !s->own_fv ? point.weight : 0;
      const double penalty = penalty_weight(space->degree, forms, s) * (forms->penalty.plain ? 1 : k_face);
      for (int i = 0; i < n; i++) {
        const double test = weight * (penalty * phi[i] + forms->penalty.symmetry * phi_flux[i]);
        rhs[i] += given * phi[i] + test * (boundary->value[at] - shift);
        for (int j = 0; j < n; j++) own[j * n + i] += (test + slope * phi[i]) * phi[j] - weight * phi[i] * phi_flux[j];
      }
    }
  }
}

static void add_side(const fvdg_forms *forms, const side *s, double *restrict own, double *restrict coupling) {
  if (s->own_fv && s->other_fv) {
    add_between_fv(forms, s, own, coupling);
    return;
  }
  const bool mixed = s->own_fv || s->other_fv;
  FVDG_SPECIALISE(forms->space, add_interior, forms, s, !mixed, own, coupling);
  if (mixed) add_interface(forms, s, own, coupling);
}

/* An FV cell is a DG cell cut to its first row and column. */
static void cut(int n, bool row_fv, bool column_fv, double diagonal, double *block) {
  for (int j = 0; j < n; j++) {
    for (int i = 0; i < n; i++) {
      if ((row_fv && i > 0) || (column_fv && j > 0)) block[j * n + i] = i == j ? diagonal : 0;
    }
  }
}

FVDG_KERNEL void assemble_row(int dim, int degree, const fvdg_forms *forms, const uint8_t *is_fv, fvdg_index cell,
                              double shift, double *restrict blocks, double *restrict rhs) {
  const fvdg_lists *sides = &forms->mesh->cell_faces;
  const int n = fvdg_basis_size(dim, degree);
  const double *volume = fvdg_forms_volume(forms, cell);
  for (int i = 0; i < n * n; i++) blocks[i] = volume[i];
  for (int i = 0; i < n; i++) rhs[i] = volume[n * n + i];

  double *coupling = blocks, own[FVDG_MAX_BASIS * FVDG_MAX_BASIS], sum[FVDG_MAX_BASIS * FVDG_MAX_BASIS];
  for (int i = 0; i < n * n; i++) own[i] = 0;
  for (fvdg_index at = sides->offsets[cell]; at < sides->offsets[cell + 1]; at++) {
    const side s = make_side(forms, is_fv, cell, sides->items[at]);
    if (s.other == FVDG_NONE) {
      add_boundary(forms, &s, shift, blocks, rhs);
      continue;
    }
    coupling += n * n;
    if (s.own_fv || s.other_fv) {
      for (int i = 0; i < n * n; i++) coupling[i] = 0;
      add_side(forms, &s, blocks, coupling);
      cut(n, s.own_fv, s.other_fv, 0, coupling);
      continue;
    }
    /* The common case sums into local blocks, which can stay in registers. */
    for (int i = 0; i < n * n; i++) sum[i] = 0;
    add_interior(dim, degree, forms, &s, true, own, sum);
    for (int i = 0; i < n * n; i++) coupling[i] = sum[i];
  }
  for (int i = 0; i < n * n; i++) blocks[i] += own[i];
  if (!is_fv[cell]) return;
  cut(n, true, true, 1, blocks);
  for (int i = 1; i < n; i++) rhs[i] = 0;
}

void fvdg_forms_row(const fvdg_forms *forms, const uint8_t *is_fv, fvdg_index cell, double shift, double *blocks,
                    double *rhs) {
  FVDG_SPECIALISE(forms->space, assemble_row, forms, is_fv, cell, shift, blocks, rhs);
}

void fvdg_forms_fv_row(const fvdg_forms *forms, fvdg_index cell, double *entries) {
  const fvdg_lists *sides = &forms->mesh->cell_faces;
  double *coupling = entries, unused = 0;
  *entries = *fvdg_forms_volume(forms, cell);
  for (fvdg_index at = sides->offsets[cell]; at < sides->offsets[cell + 1]; at++) {
    const side s = make_side(forms, NULL, cell, sides->items[at]);
    if (s.other == FVDG_NONE) {
      add_boundary(forms, &s, 0, entries, &unused);
      continue;
    }
    *++coupling = 0;
    add_between_fv(forms, &s, entries, coupling);
  }
}

double fvdg_forms_diffusive_share(const fvdg_forms *forms, fvdg_index cell, bool is_fv) {
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_lists *sides = &mesh->cell_faces;
  const double thinness = forms->thinness[cell], surface = thinness * mesh->cell_volume[cell];
  double k = forms->path_diffusion ? 0 : forms->max_diffusion;
  for (fvdg_index at = sides->offsets[cell]; forms->path_diffusion && at < sides->offsets[cell + 1]; at++) {
    const fvdg_index face = sides->items[at];
    k += path_diffusion(forms, face, !fvdg_mesh_is_first(mesh, face, cell)) * mesh->face_area[face] / surface;
  }
  /* In a round cell, neighbouring sites are 2 dim / thinness apart. */
  const double penalty = forms->penalty.interior / mesh->cell_diameter[cell] * (forms->penalty.plain ? 1 : k);
  const double least = k * thinness * forms->space->degree * forms->space->degree;
  const double diffusion = surface / 2 * (is_fv ? k * thinness / (2 * mesh->dim) : fvdg_larger(penalty, least));
  /* Cells with few sides have slopes that the upwind flux barely holds, so the same diffusion weighs more. */
  const int spare_sides = sides->offsets[cell + 1] - sides->offsets[cell] - mesh->dim;
  const double weighted = diffusion * (is_fv || spare_sides > 2 ? 1 : spare_sides == 2 ? 2 : 6);
  return weighted > 0 ? weighted / (weighted + forms->turnover[cell]) : 0;
}

/* The first row of a block times a cell's coefficients. */
static double first_row_times(int n, const double *block, const double *u, fvdg_index cell) {
  double sum = 0;
  for (int j = 0; j < n; j++) sum += block[j * n] * u[(int64_t)cell * n + j];
  return sum;
}

/* A side's terms, tested with 1, are the flux through it. */
static double side_flux(const fvdg_forms *forms, const side *s, const double *u) {
  const int n = forms->space->n_basis;
  double own[FVDG_MAX_BASIS * FVDG_MAX_BASIS], coupling[FVDG_MAX_BASIS * FVDG_MAX_BASIS], rhs[FVDG_MAX_BASIS] = {0};
  for (int i = 0; i < n * n; i++) own[i] = coupling[i] = 0;
  if (s->other == FVDG_NONE) {
    add_boundary(forms, s, 0, own, rhs);
    return first_row_times(n, own, u, s->cell) - rhs[0];
  }
  add_side(forms, s, own, coupling);
  return first_row_times(n, own, u, s->cell) + first_row_times(n, coupling, u, s->other);
}

double fvdg_forms_flux(const fvdg_forms *forms, const uint8_t *is_fv, const double *u, fvdg_index cell,
                       fvdg_index face) {
  side s = make_side(forms, is_fv, cell, face);
  s.advective = false;
  return side_flux(forms, &s, u);
}

/* The integral of (beta . n) u over a face of the cell, with n outward and u the cell's own polynomial. */
static double carried(const fvdg_forms *forms, fvdg_index cell, fvdg_index face, const double *coefficients) {
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_rule *rule = &forms->space->face_rule;
  double sum = 0;
  for (fvdg_index f = mesh->face_facets.offsets[face]; f < mesh->face_facets.offsets[face + 1]; f++) {
    fvdg_facet facet = {0};
    fvdg_facet_view(mesh->dim, mesh, f, cell, 1, &facet);
    for (int q = 0; q < rule->n_points; q++) {
      fvdg_point point = {0};
      double value = 0;
      fvdg_place_point(mesh->dim, mesh->dim - 1, rule, q, facet.origin, facet.edges, 0, &point);
      fvdg_space_evaluate(forms->space, cell, coefficients, 1, point.offset, 0, &value);
      sum += forms->flow[(int64_t)f * rule->n_points + q] * value;
    }
  }
  return sum * fvdg_mesh_orientation(mesh, face, cell);
}

void fvdg_forms_production(const fvdg_forms *forms, const double *u, fvdg_index cell, double *source,
                           double *reaction) {
  const fvdg_lists *sides = &forms->mesh->cell_faces;
  const int n = forms->space->n_basis;
  const double *volume = fvdg_forms_volume(forms, cell);
  *source = volume[n * n];
  *reaction = first_row_times(n, volume, u, cell);
  for (fvdg_index at = sides->offsets[cell]; at < sides->offsets[cell + 1] && forms->advective; at++)
    *reaction -= carried(forms, cell, sides->items[at], &u[(int64_t)cell * n]);
}
