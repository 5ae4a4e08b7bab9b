/* A cell's row of the linear system: its volume terms and those of its sides. */
#include "discretization/side.h"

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
  rhs[0] -= shift * forms->real_divergence[cell];
  for (int i = 0; i < n && forms->reaction; i++) rhs[i] -= shift * forms->reaction[(int64_t)cell * n + i];

  double *coupling = blocks, own[FVDG_MAX_BASIS * FVDG_MAX_BASIS], sum[FVDG_MAX_BASIS * FVDG_MAX_BASIS];
  for (int i = 0; i < n * n; i++) own[i] = 0;
  for (fvdg_index at = sides->offsets[cell]; at < sides->offsets[cell + 1]; at++) {
    const fvdg_side s = fvdg_side_of(forms, is_fv, cell, sides->items[at]);
    if (s.other == FVDG_NONE) {
      fvdg_add_boundary(forms, &s, shift, blocks, rhs);
      continue;
    }
    coupling += n * n;
    if (s.own_fv || s.other_fv) {
      for (int i = 0; i < n * n; i++) coupling[i] = 0;
      fvdg_add_any_interior(forms, &s, blocks, coupling);
      cut(n, s.own_fv, s.other_fv, 0, coupling);
      continue;
    }
    /* The common case sums into local blocks, which can stay in registers. */
    for (int i = 0; i < n * n; i++) sum[i] = 0;
    fvdg_add_interior(dim, degree, forms, &s, true, own, sum);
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
    const fvdg_side s = fvdg_side_of(forms, NULL, cell, sides->items[at]);
    if (s.other == FVDG_NONE) {
      fvdg_add_boundary(forms, &s, 0, entries, &unused);
      continue;
    }
    *++coupling = 0;
    fvdg_add_between_fv(forms, &s, entries, coupling);
  }
}

double fvdg_forms_diffusive_share(const fvdg_forms *forms, fvdg_index cell, bool is_fv) {
  const fvdg_mesh *mesh = forms->mesh;
  const fvdg_lists *sides = &mesh->cell_faces;
  const double thinness = forms->thinness[cell], surface = thinness * mesh->cell_volume[cell];
  double k = forms->path_diffusion ? 0 : forms->max_diffusion;
  for (fvdg_index at = sides->offsets[cell]; forms->path_diffusion && at < sides->offsets[cell + 1]; at++) {
    const fvdg_index face = sides->items[at];
    k += fvdg_path_diffusion(forms, face, !fvdg_mesh_is_first(mesh, face, cell)) * mesh->face_area[face] / surface;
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
