#include "support/workloads.h"

#include "support/darcy.h"
#include "support/flows.h"
#include "support/grids.h"

#include <fvdg/petsc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

SCALAR_FIELD(band, 2, fabs(y - 0.5) < 0.15)
SCALAR_FIELD(patch, 3, fabs(y - 250) < 75 && fabs(z - 10) < 3)
VECTOR_FIELD(parabola, 4 * y * (1 - y), 0)

static model triple(int side) {
  model m = benchmark_model("triple", (int64_t)side * side, 1, 1, 0);
  fvdg_solver_destroy(&m.solver);
  assert_ok(fvdg_solver_create(m.discretization, &m.solver)); /* with the default settings */
  return m;
}

static model diffusive_triple(int side) {
  model m = triple(side);
  model_set(&m, FVDG_DIFFUSION, 1e-4);
  return m;
}

static model tracer(fvdg_mesh *mesh, const double *lengths, double longitudinal, double transverse) {
  model m = model_on_mesh(context, mesh, 1);
  double *fluxes = darcy_fluxes(mesh, (darcy){.seed = 1, .lengths = lengths});
  assert_ok(fvdg_problem_set_face_fluxes(m.problem, fvdg_mesh_face_count(mesh), fluxes));
  assert_ok(fvdg_problem_set_constant(m.problem, FVDG_DISPERSIVITY, (double[]){longitudinal, transverse, transverse}));
  assert_ok(fvdg_problem_set_boundary_function(m.problem, "xmin", FVDG_DIRICHLET, m.dim == 2 ? band : patch, NULL));
  free(fluxes);
  return m;
}

static model mild_darcy(int side) { return tracer(grid_unit(context, GRID_QUADS, side), NULL, 3e-3, 3e-4); }
static model strong_darcy(int side) { return tracer(grid_unit(context, GRID_QUADS, side), NULL, 1e-2, 1e-4); }

static model aquifer(int side) {
  const int counts[] = {side, 2 * side / 3, side / 3};
  return tracer(grid_box(context, GRID_HEXAHEDRA, counts, (double[]){0, 0, 0}, (double[]){1000, 500, 20}),
                (double[]){300, 300, 1}, 10, 0.1);
}

static model eddy(int side) {
  model m = model_on_mesh(context, grid_unit(context, GRID_QUADS, side), 1);
  model_set_eddy(&m, 1e-6);
  return m;
}

static model channel(int side) {
  grid_arrays grid = grid_unit_arrays(GRID_QUADS, side);
  fvdg_mesh *mesh = NULL;
  for (double *y = &grid.coordinates[1]; y < &grid.coordinates[2 * grid.n_vertices]; y += 2)
    *y = (1 + tanh(3.5 * (2 * *y - 1)) / tanh(3.5)) / 2;
  assert_ok(grid_create(context, &grid, &mesh));
  grid_free(&grid);
  grid_name_sides(mesh);
  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_DIFFUSION, 1e-5);
  assert_ok(fvdg_problem_set_function(m.problem, FVDG_VELOCITY, parabola, NULL));
  assert_ok(fvdg_problem_set_boundary(m.problem, "xmin", FVDG_DIRICHLET, 0));
  assert_ok(fvdg_problem_set_boundary(m.problem, "ymin", FVDG_DIRICHLET, 1));
  return m;
}

const workload workloads[] = {{"diffusive_triple", 512, 2, diffusive_triple},
                              {"mild_darcy", 300, 1, mild_darcy},
                              {"strong_darcy", 300, 1, strong_darcy},
                              {"eddy", 300, 1, eddy},
                              {"channel", 300, 1, channel},
                              {"aquifer", 60, 1, aquifer},
                              {"triple", 512, 2, triple},
                              {0}};

const workload *workload_find(const char *name) {
  for (const workload *w = workloads; w->name; w++) {
    if (strcmp(w->name, name) == 0) return w;
  }
  return NULL;
}

double time_matmult(const model *m) {
  fvdg_partition *all_dg = NULL;
  Mat matrix = NULL;
  Vec x = NULL, y = NULL;
  PetscReal seconds[21];
  assert_ok(fvdg_partition_create(m->mesh, &all_dg));
  assert_ok(fvdg_discretization_assemble(m->discretization, all_dg, &matrix, NULL));
  assert_int_equal(MatCreateVecs(matrix, &x, &y) || VecSet(x, 1), 0);
  for (int i = 0; i < 21; i++) {
    const double start = MPI_Wtime();
    assert_int_equal(MatMult(matrix, x, y), 0);
    seconds[i] = MPI_Wtime() - start;
  }
  assert_int_equal(PetscSortReal(21, seconds) || VecDestroy(&x) || VecDestroy(&y) || MatDestroy(&matrix), 0);
  fvdg_partition_destroy(&all_dg);
  return seconds[10];
}
