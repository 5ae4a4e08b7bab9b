/* A host that owns MPI and PETSc. It solves Darcy flow through a heterogeneous medium with its own two-point scheme,
 * and hands fvdg one flux a face to carry a tracer. Compile with the flags of `pkg-config fvdg-petsc`.
 */
#include <fvdg/petsc.h>

#include <math.h>

/* Turns a failure of fvdg into one of PETSc's kind. */
#define CHECK(call) PetscCheck((call) == FVDG_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", fvdg_context_message(NULL))

enum { N_CELLS = 3000 };

/* The host's view of the faces. */
typedef struct faces {
  int64_t count, *cells; /* two cells a face; the second is -1 on the boundary */
  double *transmissibility, *boundary_pressure;
} faces;

/* Varies by a factor of 400. */
static double permeability(const double *x) { return exp(3 * sin(7 * x[0] + 3 * x[1]) * cos(9 * x[1] - 2 * x[0])); }

/* The pressure is 1 at x = 0 and 0 at x = 2; the other two sides are closed. */
static PetscErrorCode describe_faces(const fvdg_mesh *mesh, faces *f) {
  double *sites, *areas, *centroids, *normals;
  f->count = fvdg_mesh_face_count(mesh);
  const size_t n = (size_t)f->count;
  PetscCall(PetscCalloc3(2 * n, &f->cells, n, &f->transmissibility, n, &f->boundary_pressure));
  PetscCall(PetscMalloc4((size_t)2 * N_CELLS, &sites, n, &areas, 2 * n, &centroids, 2 * n, &normals));
  CHECK(fvdg_mesh_cells(mesh, NULL, NULL, sites, NULL));
  CHECK(fvdg_mesh_faces(mesh, f->cells, areas, centroids, normals, NULL));

  for (size_t i = 0; i < n; i++) {
    const int64_t *cells = &f->cells[2 * i];
    const double *normal = &normals[2 * i], *centroid = &centroids[2 * i];
    const double *from = &sites[2 * cells[0]], *to = cells[1] < 0 ? centroid : &sites[2 * cells[1]];
    if (cells[1] < 0 && fabs(normal[0]) < 0.5) continue;
    const double distance = (to[0] - from[0]) * normal[0] + (to[1] - from[1]) * normal[1];
    f->transmissibility[i] = permeability(centroid) * areas[i] / distance;
    f->boundary_pressure[i] = cells[1] < 0 && normal[0] < 0;
  }
  return PetscFree4(sites, areas, centroids, normals);
}

static PetscErrorCode assemble_pressure(const faces *f, Mat *matrix, Vec *rhs) {
  PetscInt first, end;
  PetscCall(MatCreateAIJ(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, N_CELLS, N_CELLS, 16, NULL, 16, NULL, matrix));
  PetscCall(MatCreateVecs(*matrix, NULL, rhs));
  PetscCall(MatGetOwnershipRange(*matrix, &first, &end));
  for (int64_t i = 0; i < f->count; i++) {
    const PetscInt cells[2] = {(PetscInt)f->cells[2 * i], (PetscInt)f->cells[2 * i + 1]}; /* PETSc skips a -1 */
    const double t = f->transmissibility[i];
    if (cells[0] < first || cells[0] >= end) continue;
    PetscCall(MatSetValues(*matrix, 2, cells, 2, cells, (double[]){t, -t, -t, t}, ADD_VALUES));
    PetscCall(VecSetValue(*rhs, cells[0], t * f->boundary_pressure[i], ADD_VALUES));
  }
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(VecAssemblyBegin(*rhs));
  return VecAssemblyEnd(*rhs);
}

/* Gives every rank all the pressures. They are solved tightly, since fluxes that do not sum to zero act as sources. */
static PetscErrorCode solve_pressure(const faces *f, Vec *pressure) {
  Mat matrix;
  Vec spread;
  KSP ksp;
  VecScatter gather;
  PetscCall(assemble_pressure(f, &matrix, &spread));
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
  PetscCall(KSPSetOperators(ksp, matrix, matrix));
  PetscCall(KSPSetType(ksp, KSPCG));
  PetscCall(KSPSetTolerances(ksp, 1e-15, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
  PetscCall(KSPSolve(ksp, spread, spread));

  PetscCall(VecScatterCreateToAll(spread, &gather, pressure));
  PetscCall(VecScatterBegin(gather, spread, *pressure, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecScatterEnd(gather, spread, *pressure, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecScatterDestroy(&gather));
  PetscCall(KSPDestroy(&ksp));
  PetscCall(VecDestroy(&spread));
  return MatDestroy(&matrix);
}

static PetscErrorCode set_darcy_velocity(const fvdg_mesh *mesh, fvdg_problem *problem) {
  faces f;
  Vec pressure;
  const double *p;
  double *fluxes;
  PetscCall(describe_faces(mesh, &f));
  PetscCall(solve_pressure(&f, &pressure));
  PetscCall(PetscMalloc1(f.count, &fluxes));
  PetscCall(VecGetArrayRead(pressure, &p));

  /* A flux is positive from the face's first cell to its second. */
  for (int64_t i = 0; i < f.count; i++) {
    const int64_t first = f.cells[2 * i], second = f.cells[2 * i + 1];
    fluxes[i] = f.transmissibility[i] * (p[first] - (second < 0 ? f.boundary_pressure[i] : p[second]));
  }
  CHECK(fvdg_problem_set_face_fluxes(problem, f.count, fluxes));

  PetscCall(VecRestoreArrayRead(pressure, &p));
  PetscCall(VecDestroy(&pressure));
  PetscCall(PetscFree(fluxes));
  return PetscFree3(f.cells, f.transmissibility, f.boundary_pressure);
}

static int near_the_spill(int64_t n, const double *x, double *inside, void *user) {
  (void)user;
  for (int64_t i = 0; i < n; i++) inside[i] = x[2 * i] < 1e-9 && fabs(x[2 * i + 1] - 0.5) < 0.2;
  return 0;
}

static PetscErrorCode carry_tracer(fvdg_mesh *mesh, fvdg_problem *problem) {
  fvdg_discretization *discretization;
  fvdg_solver *solver;
  fvdg_solution *solution;
  CHECK(fvdg_mesh_tag_boundary(mesh, "spill", near_the_spill, NULL));
  CHECK(fvdg_problem_set_boundary(problem, "spill", FVDG_DIRICHLET, 1));
  CHECK(fvdg_problem_set_boundary(problem, "xmin", FVDG_DIRICHLET, 0));
  CHECK(fvdg_problem_set_boundary(problem, NULL, FVDG_DIFFUSIVE_FLUX, 0));
  CHECK(fvdg_discretization_create(mesh, problem, 1, &discretization));
  CHECK(fvdg_solver_create(discretization, &solver));
  CHECK(fvdg_solver_set_bounds(solver, 0, 1));
  CHECK(fvdg_solver_set_slack(solver, 1e-8, 1e-8));
  CHECK(fvdg_solver_set_from_options(solver));
  CHECK(fvdg_solve(solver, &solution));

  double min, max, in, out;
  CHECK(fvdg_solution_range(solution, &min, &max));
  CHECK(fvdg_solution_budget(solution, &in, &out, NULL, NULL));
  CHECK(fvdg_solution_write(solution, "darcy.pvtu"));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "tracer in [%.6f, %.6f]; %.8f enters, %.8f leaves; wrote darcy.pvtu\n", min,
                        max, in, out));
  PetscCheck(min >= -1e-8 && max <= 1 + 1e-8, PETSC_COMM_WORLD, PETSC_ERR_PLIB, "the tracer is out of bounds");
  PetscCheck(in > 0 && fabs(in - out) < 1e-7 * in, PETSC_COMM_WORLD, PETSC_ERR_PLIB, "the tracer is not conserved");

  fvdg_solution_destroy(&solution);
  fvdg_solver_destroy(&solver);
  fvdg_discretization_destroy(&discretization);
  return 0;
}

int main(int argc, char **argv) {
  fvdg_context *context;
  fvdg_domain *aquifer;
  fvdg_mesh *mesh;
  fvdg_problem *problem;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  CHECK(fvdg_context_create_on(PETSC_COMM_WORLD, &context));
  CHECK(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){2, 1}, &aquifer));
  CHECK(fvdg_mesh_create_voronoi(aquifer, N_CELLS, &mesh));
  CHECK(fvdg_problem_create(context, 2, &problem));

  PetscCall(set_darcy_velocity(mesh, problem));
  PetscCall(carry_tracer(mesh, problem));

  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&aquifer);
  fvdg_context_destroy(&context);
  return PetscFinalize();
}
