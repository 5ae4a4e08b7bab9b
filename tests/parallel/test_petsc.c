/* The calls of <fvdg/petsc.h> that hand the linear algebra to the host, and the options. */
#include "support/flows.h"

#include <fvdg/petsc.h>
#include <stdbool.h>

enum { N_CELLS = 400 };

static model step_model(double diffusion) {
  const model m = model_create(2, N_CELLS, 1);
  model_set_step(&m, diffusion);
  return m;
}

static fvdg_partition *partition_of(const model *m) {
  fvdg_partition *partition = NULL;
  assert_ok(fvdg_solution_partition(m->solution, &partition));
  return partition;
}

static void host_solve_of_the_assembled_system_is_the_librarys(void **state) {
  (void)state;
  model m = step_model(1e-2), wrapped = m;
  model_solve_mixed(&m, 0.4, 3);
  fvdg_partition *partition = partition_of(&m);
  Mat matrix = NULL;
  Vec rhs = NULL, x = NULL;
  KSP ksp = NULL;
  PetscInt size = 0;
  MatInfo info;
  assert_ok(fvdg_discretization_assemble(m.discretization, partition, &matrix, &rhs));
  assert_petsc(MatGetSize(matrix, &size, NULL));
  assert_int_equal(size, 3 * N_CELLS - 2 * fvdg_partition_fv_count(partition));
  assert_petsc(MatGetInfo(matrix, MAT_GLOBAL_SUM, &info));
  assert_true(info.mallocs == 0 && info.nz_allocated == info.nz_used);

  assert_petsc(VecDuplicate(rhs, &x));
  assert_petsc(KSPCreate(PETSC_COMM_WORLD, &ksp));
  assert_petsc(KSPSetOperators(ksp, matrix, matrix));
  assert_petsc(KSPSetTolerances(ksp, 1e-14, 0, PETSC_DEFAULT, 5000));
  assert_petsc(KSPSolve(ksp, rhs, x));
  assert_ok(fvdg_solver_wrap_vec(m.solver, partition, x, &wrapped.solution));
  assert_between(model_difference(&m, &wrapped), 0, 1e-10);
  assert_between(model_imbalance(&wrapped), 0, 1e-10);
  fvdg_solution_destroy(&wrapped.solution);

  assert_petsc(VecSet(x, NAN));
  assert_fails(fvdg_solver_wrap_vec(m.solver, partition, x, &wrapped.solution), FVDG_ERROR_ARGUMENT, "NaN");
  assert_ok(fvdg_partition_set_all(partition, 1));
  assert_fails(fvdg_solver_wrap_vec(m.solver, partition, rhs, &wrapped.solution), FVDG_ERROR_ARGUMENT, "entries");
  assert_petsc(KSPDestroy(&ksp) || VecDestroy(&x) || VecDestroy(&rhs) || MatDestroy(&matrix));
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

static void rows_lead_from_cells_to_their_averages_in_the_vector(void **state) {
  (void)state;
  model m = step_model(1e-3);
  model_solve_mixed(&m, 0.5, 4);
  fvdg_partition *partition = partition_of(&m);
  int64_t rows[N_CELLS];
  double averages[N_CELLS];
  Vec x = NULL, all = NULL;
  VecScatter scatter = NULL;
  const PetscScalar *entries = NULL;
  assert_ok(fvdg_discretization_rows(m.discretization, partition, rows));
  assert_ok(fvdg_solution_cell_averages(m.solution, averages));
  assert_ok(fvdg_solution_vec(m.solution, &x));
  assert_petsc(VecScatterCreateToAll(x, &scatter, &all));
  assert_petsc(VecScatterBegin(scatter, x, all, INSERT_VALUES, SCATTER_FORWARD));
  assert_petsc(VecScatterEnd(scatter, x, all, INSERT_VALUES, SCATTER_FORWARD));
  assert_petsc(VecGetArrayRead(all, &entries));
  for (int i = 0; i < N_CELLS; i++) assert_near(entries[rows[i]], averages[i], 0);
  assert_petsc(VecRestoreArrayRead(all, &entries));
  assert_petsc(VecScatterDestroy(&scatter) || VecDestroy(&all) || VecDestroy(&x));
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

static void sipg_diffusion_is_symmetric_on_any_partition_and_nipg_is_not(void **state) {
  (void)state;
  model m = step_model(1);
  model_set_velocity(&m, 0, 0, 0);
  model_solve_mixed(&m, 0.3, 1);
  fvdg_partition *partition = partition_of(&m);
  for (int nipg = 0; nipg < 2; nipg++) {
    Mat matrix = NULL, transpose = NULL;
    PetscReal asymmetry = 0;
    assert_ok(fvdg_discretization_set_method(m.discretization, nipg ? FVDG_METHOD_NIPG : FVDG_METHOD_SIPG));
    assert_ok(fvdg_discretization_assemble(m.discretization, partition, &matrix, NULL));
    assert_petsc(MatTranspose(matrix, MAT_INITIAL_MATRIX, &transpose));
    assert_petsc(MatAXPY(transpose, -1, matrix, SAME_NONZERO_PATTERN));
    assert_petsc(MatNorm(transpose, NORM_INFINITY, &asymmetry));
    assert_between(asymmetry, nipg ? 1 : 0, nipg ? INFINITY : 1e-10);
    assert_petsc(MatDestroy(&transpose) || MatDestroy(&matrix));
  }
  fvdg_partition_destroy(&partition);
  model_destroy(&m);
}

static PetscErrorCode count_call(KSP ksp, PetscInt iteration, PetscReal norm, void *count) {
  (void)ksp, (void)iteration, (void)norm;
  ++*(int *)count;
  return 0;
}

static void lent_ksp_is_the_one_that_solves(void **state) {
  (void)state;
  model m = step_model(1e-7);
  KSP ksp = NULL;
  const char *prefix = NULL;
  int calls = 0;
  assert_ok(fvdg_solver_ksp(m.solver, &ksp));
  assert_petsc(KSPGetOptionsPrefix(ksp, &prefix));
  assert_string_equal(prefix, "fvdg_");
  assert_petsc(KSPMonitorSet(ksp, count_call, &calls, NULL));
  model_solve(&m);
  assert_true(calls > 0);
  model_destroy(&m);
}

static void lent_ksp_solves_on_adapted_meshes_too(void **state) {
  (void)state;
  model m = step_model(1e-3);
  KSP ksp = NULL;
  int calls = 0;
  assert_ok(fvdg_solver_ksp(m.solver, &ksp));
  assert_petsc(KSPMonitorSet(ksp, count_call, &calls, NULL));
  model_solve(&m);
  const int on_one_mesh = calls;
  assert_ok(fvdg_solver_set_adaptivity(m.solver, 0, (int64_t)3 * N_CELLS, 2));
  model_solve(&m);
  assert_true(calls >= 2 * on_one_mesh + fvdg_solution_iteration_count(m.solution));

  calls = 0;
  assert_ok(fvdg_solver_set_adaptivity(m.solver, 0, 0, 0));
  model_solve(&m);
  assert_int_equal(calls, on_one_mesh);
  model_destroy(&m);
}

static int n_host_applications;

/* Jacobi, which needs an assembled matrix. */
static PetscErrorCode host_apply(PC pc, Vec r, Vec z) {
  Mat matrix = NULL;
  n_host_applications++;
  PetscCall(PCGetOperators(pc, NULL, &matrix));
  PetscCall(MatGetDiagonal(matrix, z));
  return VecPointwiseDivide(z, r, z);
}

static void hosts_own_shell_gets_an_assembled_matrix(void **state) {
  (void)state;
  model expected = step_model(1e-2);
  model_solve_mixed(&expected, 0.5, 2);
  for (int retyped = 0; retyped < 2; retyped++) {
    model m = step_model(1e-2);
    KSP ksp = NULL;
    PC pc = NULL;
    assert_ok(fvdg_solver_ksp(m.solver, &ksp));
    assert_petsc(KSPGetPC(ksp, &pc));
    if (retyped) assert_petsc(PCSetType(pc, PCNONE));
    assert_petsc(PCSetType(pc, PCSHELL));
    assert_petsc(PCShellSetApply(pc, host_apply));
    assert_ok(fvdg_solver_set_fallback(m.solver, false));
    assert_ok(fvdg_solver_set_iteration_limit(m.solver, 5000));
    n_host_applications = 0;
    model_solve_mixed(&m, 0.5, 2);
    assert_true(n_host_applications > 0);
    assert_between(model_difference(&m, &expected), 0, 1e-9);
    model_destroy(&m);
  }
  model_destroy(&expected);
}

static void other_solvers_by_option_give_the_same_answer(void **state) {
  static const char *const choices[] = {"-fvdg_ksp_type preonly -fvdg_pc_type redundant", "-fvdg_ksp_type bcgs",
                                        "-fvdg_ksp_type fgmres", "-fvdg_pc_type bjacobi -fvdg_ksp_rtol 1e-13",
                                        "-fvdg_coarse_pc_type gamg"};
  model expected = model_create(2, 1500, 1);
  model_set_step(&expected, 0.1);
  model_solve_mixed(&expected, 0.1, 2);
  for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
    model m = model_create(2, 1500, 1);
    model_set_step(&m, 0.1);
    assert_ok(fvdg_solver_set_fallback(m.solver, false));
    assert_ok(fvdg_solver_set_iteration_limit(m.solver, 2000));
    assert_petsc(PetscOptionsInsertString(NULL, choices[i]));
    model_solve_mixed(&m, 0.1, 2);
    assert_petsc(forget_options(state));
    assert_between(model_difference(&m, &expected), 0, 1e-9);
    model_destroy(&m);
  }
  model_destroy(&expected);
}

static void starved_iteration_falls_back_to_a_direct_solve(void **state) {
  (void)state;
  model expected = step_model(1), m = step_model(1);
  model_solve(&expected);
  assert_ok(fvdg_solver_set_iteration_limit(m.solver, 1));
  assert_fails(fvdg_solver_set_iteration_limit(m.solver, 0), FVDG_ERROR_ARGUMENT, "the limit on iterations");
  model_solve(&m);
  assert_between(model_difference(&m, &expected), 0, 1e-11);
  assert_non_null(strstr(fvdg_context_message(context), "the limit on iterations"));
  assert_non_null(strstr(fvdg_context_message(NULL), "the limit on iterations"));
  model_destroy(&m);
  model_destroy(&expected);
}

/* Whether the solver's view, as rank 0 has it, contains all these lines. */
static bool view_shows(const fvdg_solver *solver, const char *const *lines) {
  char text[2048] = "";
  FILE *file = tmpfile();
  PetscViewer viewer = NULL;
  assert_petsc(PetscViewerASCIIOpenWithFILE(PETSC_COMM_WORLD, file, &viewer));
  assert_ok(fvdg_solver_view(solver, viewer));
  assert_petsc(PetscViewerDestroy(&viewer));
  assert_int_equal(fseek(file, 0, SEEK_SET), 0);
  text[fread(text, 1, sizeof text - 1, file)] = 0;
  assert_int_equal(fclose(file), 0);
  MPI_Bcast(text, sizeof text, MPI_CHAR, 0, PETSC_COMM_WORLD);
  while (*lines && strstr(text, *lines)) lines++;
  return !*lines;
}

static void options_under_a_prefix_mirror_the_setters(void **state) {
  (void)state;
  model m = step_model(1e-4);
  const char *const defaults[] = {"strategy: flow", "bounds: from the data", "limiter: scaling",
                                  "method sipg, penalty 14", NULL};
  assert_petsc(PetscOptionsInsertString(
      NULL, "-salt_strategy nodal -salt_nodes quadrature -salt_limiter vertex -salt_lower -0.5 -salt_slack_over 0.25 "
            "-salt_neighbourhood face -salt_rings 2 -salt_max_cycles 7 -salt_method nipg -salt_penalty_interior 3 "
            "-salt_fallback 0 -salt_linear_tolerance 0.001 -salt_adapt_steps 2 -salt_adapt_cells 900"));
  assert_ok(fvdg_solver_set_from_options(m.solver));
  assert_true(view_shows(m.solver, defaults));

  assert_ok(fvdg_solver_set_options_prefix(m.solver, "salt_"));
  assert_ok(fvdg_solver_set_from_options(m.solver));
  assert_true(view_shows(m.solver, (const char *const[]){"strategy: nodal", "nodes: quadrature", "limiter: vertex",
                                                         "bounds: -0.5 to inf", "0.25 under and 0.25 over",
                                                         "face, rings 2", "after 7 cycles",
                                                         "method nipg, penalty 3 inside and 14", "fall-back off",
                                                         "linear tolerance: 0.001", "900 cells or 2 steps", NULL}));
  model_destroy(&m);
}

static void bounds_may_be_infinite_in_options(void **state) {
  (void)state;
  model m = step_model(1e-4);
  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_lower -inf -fvdg_upper 2"));
  assert_ok(fvdg_solver_set_from_options(m.solver));
  assert_true(view_shows(m.solver, (const char *const[]){"bounds: -inf to 2", NULL}));
  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_lower 0 -fvdg_upper inf"));
  assert_ok(fvdg_solver_set_from_options(m.solver));
  assert_true(view_shows(m.solver, (const char *const[]){"bounds: 0 to inf", NULL}));
  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_upper 1,5"));
  assert_fails(fvdg_solver_set_from_options(m.solver), FVDG_ERROR_ARGUMENT, "upper is \"1,5\"");
  model_destroy(&m);
}

static void bad_option_is_refused_and_changes_nothing(void **state) {
  model m = step_model(1e-4);
  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_strategy sideways"));
  assert_fails(fvdg_solver_set_from_options(m.solver), FVDG_ERROR_ARGUMENT, "sideways");
  assert_petsc(forget_options(state));
  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_strategy average -fvdg_lower 2 -fvdg_upper 1"));
  assert_fails(fvdg_solver_set_from_options(m.solver), FVDG_ERROR_ARGUMENT, "crossed");
  assert_true(view_shows(m.solver, (const char *const[]){"strategy: flow", NULL}));

  assert_petsc(PetscOptionsInsertString(NULL, "-fvdg_ksp_type guesswork"));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_DEPENDENCY, "guesswork");
  assert_petsc(forget_options(state));
  model_solve(&m);
  assert_in_bounds(&m, 0, 1);
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(host_solve_of_the_assembled_system_is_the_librarys),
      cmocka_unit_test(rows_lead_from_cells_to_their_averages_in_the_vector),
      cmocka_unit_test(sipg_diffusion_is_symmetric_on_any_partition_and_nipg_is_not),
      cmocka_unit_test(lent_ksp_is_the_one_that_solves),
      cmocka_unit_test(lent_ksp_solves_on_adapted_meshes_too),
      cmocka_unit_test(hosts_own_shell_gets_an_assembled_matrix),
      cmocka_unit_test_teardown(bounds_may_be_infinite_in_options, forget_options),
      cmocka_unit_test(other_solvers_by_option_give_the_same_answer),
      cmocka_unit_test(starved_iteration_falls_back_to_a_direct_solve),
      cmocka_unit_test_teardown(options_under_a_prefix_mirror_the_setters, forget_options),
      cmocka_unit_test_teardown(bad_option_is_refused_and_changes_nothing, forget_options),
  };
  return cmocka_run_group_tests(tests, open_context, close_context);
}
