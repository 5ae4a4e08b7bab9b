/* A host that owns PETSc and calls it itself. With c = 1 alone, the all-FV matrix holds the cells' areas. */
#include <fvdg/petsc.h>

int main(int argc, char **argv) {
  const double lower[] = {0, 0}, upper[] = {3, 2}, one = 1;
  fvdg_context *context = NULL;
  fvdg_domain *domain = NULL;
  fvdg_mesh *mesh = NULL;
  fvdg_problem *problem = NULL;
  fvdg_discretization *discretization = NULL;
  fvdg_partition *partition = NULL;
  Mat matrix = NULL;
  PetscScalar trace = 0;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  if (fvdg_context_create_on(MPI_COMM_WORLD, &context) || fvdg_domain_create_box(context, 2, lower, upper, &domain) ||
      fvdg_mesh_create_voronoi(domain, 50, &mesh) || fvdg_problem_create(context, 2, &problem) ||
      fvdg_problem_set_constant(problem, FVDG_REACTION, &one) ||
      fvdg_problem_set_boundary(problem, NULL, FVDG_TOTAL_FLUX, 0) ||
      fvdg_discretization_create(mesh, problem, 1, &discretization) || fvdg_partition_create(mesh, &partition) ||
      fvdg_partition_set_all(partition, 1) || fvdg_discretization_assemble(discretization, partition, &matrix, NULL))
    SETERRQ(PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", fvdg_context_message(context));
  PetscCall(MatGetTrace(matrix, &trace));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "trace %g\n", trace));

  PetscCall(MatDestroy(&matrix));
  fvdg_partition_destroy(&partition);
  fvdg_discretization_destroy(&discretization);
  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&domain);
  fvdg_context_destroy(&context);
  PetscCall(PetscFinalize());
  return fabs(trace - 6) < 1e-12 ? 0 : 1;
}
