/* A host that ends badly, forks or runs out of memory, as its first argument says. test_host.py watches it. */
#include <fvdg/petsc.h>

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { N_CELLS = 4000, OWN_STATUS = 7 };

static fvdg_context *context;
static fvdg_discretization *discretization;
static fvdg_partition *partition;
static fvdg_solver *solver;

static void check(fvdg_status status) {
  if (status == FVDG_OK) return;
  fprintf(stderr, "%s\n", fvdg_context_message(NULL));
  exit(EXIT_FAILURE);
}

static void pose(void) {
  fvdg_domain *domain = NULL;
  fvdg_mesh *mesh = NULL;
  fvdg_problem *problem = NULL;
  check(fvdg_context_create(&context));
  check(fvdg_domain_create_box(context, 2, (double[]){0, 0}, (double[]){1, 1}, &domain));
  check(fvdg_mesh_create_voronoi(domain, N_CELLS, &mesh));
  check(fvdg_problem_create(context, 2, &problem));
  check(fvdg_problem_set_constant(problem, FVDG_DIFFUSION, (double[]){1}));
  check(fvdg_problem_set_constant(problem, FVDG_SOURCE, (double[]){1}));
  check(fvdg_problem_set_boundary(problem, NULL, FVDG_DIRICHLET, 0));
  check(fvdg_discretization_create(mesh, problem, 1, &discretization));
  check(fvdg_partition_create(mesh, &partition));
  check(fvdg_solver_create(discretization, &solver));
  fvdg_problem_destroy(&problem);
  fvdg_mesh_destroy(&mesh);
  fvdg_domain_destroy(&domain);
}

static fvdg_status solve(void) {
  fvdg_solution *solution = NULL;
  const fvdg_status status = fvdg_solve(solver, &solution);
  fvdg_solution_destroy(&solution);
  return status;
}

static fvdg_status assemble(void) {
  Mat matrix = NULL;
  const fvdg_status status = fvdg_discretization_assemble(discretization, partition, &matrix, NULL);
  (void)MatDestroy(&matrix);
  return status;
}

static void fork_a_child(void) {
  int status = -1;
  const pid_t child = fork();
  if (child == 0) exit(EXIT_SUCCESS);
  if (child < 0 || waitpid(child, &status, 0) != child || status != 0) exit(EXIT_FAILURE);
}

/* PETSc's allocations of at least this size fail on rank 1. */
static size_t refused_size = SIZE_MAX;
static PetscErrorCode (*allocate)(size_t, PetscBool, int, const char[], const char[], void **);

static PetscErrorCode allocate_or_refuse(size_t size, PetscBool clear, int line, const char function[],
                                         const char file[], void **block) {
  if (size < refused_size) return allocate(size, clear, line, function, file, block);
  return PetscError(PETSC_COMM_SELF, line, function, file, PETSC_ERR_MEM, PETSC_ERROR_INITIAL, "no room");
}

static void run_short(size_t size) {
  allocate = PetscTrMalloc;
  if (fvdg_context_rank(context) == 1) PetscTrMalloc = allocate_or_refuse;
  refused_size = size;
  const fvdg_status status = assemble();
  PetscTrMalloc = allocate;
  printf("rank %d: %s\n", fvdg_context_rank(context), fvdg_status_name(status));
}

int main(int argc, char **argv) {
  const char *story = argc > 1 ? argv[1] : "";
  check(fvdg_initialize(argc, argv));
  pose();
  const int rank = fvdg_context_rank(context);
  if (strcmp(story, "one-fails") == 0 && rank == 1) exit(OWN_STATUS);
  if (strcmp(story, "fork") == 0) fork_a_child();
  if (strcmp(story, "no-room-for-matrix") == 0) run_short((size_t)N_CELLS * 100);
  if (strcmp(story, "no-room-at-all") == 0) run_short(1);
  check(solve());
  fvdg_solver_destroy(&solver);
  fvdg_partition_destroy(&partition);
  fvdg_discretization_destroy(&discretization);
  fvdg_context_destroy(&context);
  if (strcmp(story, "one-lingers") == 0 && rank == 0) sleep(4);
  if (strcmp(story, "one-ends-mpi") == 0 && rank == 0) MPI_Finalize();
  printf("rank %d is done\n", rank);
  return strcmp(story, "all-fail") == 0 ? OWN_STATUS : EXIT_SUCCESS;
}
