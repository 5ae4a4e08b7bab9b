/* Reading OpenFOAM cases in every form, and writing a solution as a field. */
#include "support/cases.h"
#include "support/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static fvdg_mesh *read_at(const char *path, const char *time) {
  fvdg_mesh *mesh = NULL;
  assert_ok(fvdg_mesh_read_at(context, path, time, &mesh));
  assert_true(fvdg_mesh_is_openfoam(mesh));
  return mesh;
}

static void assert_values(const fvdg_mesh *mesh, const char *name, fvdg_location location, int components, int64_t n,
                          const double *expected) {
  double *values = case_field(mesh, name, location, components);
  for (int64_t i = 0; i < n; i++) {
    if (isnan(expected[i]))
      assert_true(isnan(values[i]));
    else
      assert_near(values[i], expected[i], 1e-12);
  }
  free(values);
}

/* "phi" is the flux of a uniform velocity through each face, along its normal. */
static void assert_uniform_flow(const fvdg_mesh *mesh, const double *velocity) {
  survey view = survey_take(mesh);
  double *expected = new_doubles(view.n_faces);
  for (int64_t i = 0; i < view.dim * view.n_faces; i++)
    expected[i / view.dim] += view.areas[i / view.dim] * view.normals[i] * velocity[i % view.dim];
  assert_values(mesh, "phi", FVDG_ON_FACES, 1, view.n_faces, expected);
  free(expected);
  survey_free(&view);
}

static void check_channel(const char *path) {
  fvdg_mesh *mesh = read_at(path, NULL);
  survey view = survey_take(mesh);
  assert_int_equal(view.dim, 2);
  assert_near(fvdg_mesh_volume(mesh), 3, 1e-14);
  assert_int_equal(fvdg_mesh_boundary_count(mesh), 4);
  for (int i = 0; i < 4; i++)
    assert_string_equal(fvdg_mesh_boundary_name(mesh, i), ((const char *[]){"inlet", "outlet", "floor", "roof"})[i]);
  assert_memory_equal(&view.boundaries[6], ((int64_t[]){-1, 0, 0, 1, 1, 2, 2, 2, 3, 3, 3}), 11 * sizeof(int64_t));
  assert_int_equal(fvdg_mesh_region_count(mesh), 2);
  assert_string_equal(fvdg_mesh_region_name(mesh, 0), "filter");
  assert_memory_equal(view.regions, ((int64_t[]){0, 1, -1, 1, 1, -1}), 6 * sizeof(int64_t));
  assert_values(mesh, "C", FVDG_ON_CELLS, 2, 12, view.centroids);
  assert_uniform_flow(mesh, (double[]){2, 0});
  survey_free(&view);
  fvdg_mesh_destroy(&mesh);
}

static void channel_reads_alike_as_text_binary_and_gzip(void **state) {
  (void)state;
  for (int binary = 0; binary < 2; binary++) {
    case_copy(binary ? "channel_binary" : "channel");
    check_channel("case");
    case_shell("gzip -r case");
    check_channel("case");
  }
}

static void any_path_into_the_case_finds_it(void **state) {
  (void)state;
  const char *const paths[] = {"case/",         "./case//.", "case/a.foam", "case/constant/polyMesh/",
                               "case/constant", "case/0.5",  "case/0/.."};
  case_copy("channel");
  case_shell(
      "touch case/a.foam && mv case/constant/polyMesh case/elsewhere && ln -s ../elsewhere case/constant/polyMesh");
  for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) check_channel(paths[i]);
  fvdg_mesh *mesh = read_at("case/elsewhere", NULL);
  assert_int_equal(fvdg_mesh_field_count(mesh), 0);
  fvdg_mesh_destroy(&mesh);
  case_shell("mkdir case/constant/air case/0.5/air && mv case/elsewhere case/constant/air/polyMesh && cd case/0.5 && "
             "mv C phi air");
  check_channel("case/constant/air/polyMesh");
  assert_fails(fvdg_mesh_read(context, "case", &mesh), FVDG_ERROR_FILE, "such as constant/air/polyMesh");
}

static void fields_are_read_after_the_host_has_changed_folder(void **state) {
  (void)state;
  char here[4096];
  case_copy("channel");
  fvdg_mesh *mesh = read_at("case", NULL);
  assert_true(getcwd(here, sizeof here) && chdir("/") == 0);
  const fvdg_status status = fvdg_mesh_field_values(mesh, "phi", NULL);
  assert_int_equal(chdir(here), 0);
  assert_ok(status);
  fvdg_mesh_destroy(&mesh);
}

static void every_encoding_keeps_the_faces_in_order(void **state) {
  (void)state;
  const case_style styles[] = {{0},
                               {.compact = true},
                               {4, 8, .compact = true},
                               {8, 8, .compact = true},
                               {4, 4, .compact = false},
                               {8, 4, .big_endian = true},
                               {8, 4, .hides_sizes = true, .compact = true},
                               {4, 8, .hides_sizes = true}};
  for (size_t i = 0; i < sizeof styles / sizeof *styles; i++) {
    face_arrays faces = case_write_box((int[]){2, 4, 2}, styles[i]);
    fvdg_mesh *mesh = read_at("case", NULL);
    survey view = survey_take(mesh);
    assert_int_equal(view.n_faces, faces.n_faces);
    for (int64_t j = 0; j < 2 * faces.n_faces; j++)
      assert_int_equal(view.cells[j], (j % 2 ? faces.neighbour : faces.owner)[j / 2]);
    assert_near(boundary_measure(mesh, "ymax"), 4, 1e-14);
    assert_uniform_flow(mesh, (double[]){1, 2, 3});
    assert_values(mesh, "position", FVDG_ON_VERTICES, 3, 3 * faces.grid.n_vertices, faces.grid.coordinates);
    survey_free(&view);
    faces_free(&faces);
    fvdg_mesh_destroy(&mesh);
  }
}

static void write_tensors(void) {
  const char *rest = "; boundaryField { \".*\" {} }";
  const char *const files[][3] = {{"1/R", "volSymmTensorField", "nonuniform 8{(11 12 13 22 23 33)}"},
                                  {"1/G", "volTensorField", "uniform (11 12 13 21 22 23 31 32 33)"},
                                  {"1/I", "volSphericalTensorField", "uniform (7)"}};
  for (int i = 0; i < 3; i++) {
    char text[128];
    snprintf(text, sizeof text, "internalField %s%s", files[i][2], rest);
    case_write(files[i][0], files[i][1], text);
  }
}

static void empty_sides_take_away_any_axis(void **state) {
  (void)state;
  for (int axis = 0; axis < 3; axis++) {
    int counts[] = {2, 2, 2};
    counts[axis] = 1;
    counts[(axis + 1) % 3] = 4;
    face_arrays faces = case_write_box(counts, (case_style){0});
    write_tensors();
    fvdg_mesh *mesh = read_at("case", NULL);
    const double u = axis == 0 ? 2 : 1, v = axis == 2 ? 2 : 3; /* the axes that are left, from 1 */
    double xy[30];
    assert_int_equal(fvdg_mesh_boundary_count(mesh), 4);
    assert_near(fvdg_mesh_volume(mesh), 8 >> axis, 1e-14);
    assert_uniform_flow(mesh, (double[]){u, v});
    assert_int_equal(fvdg_mesh_vertex_count(mesh), 15);
    assert_ok(fvdg_mesh_vertices(mesh, xy));
    assert_values(mesh, "position", FVDG_ON_VERTICES, 2, 30, xy);
    assert_values(mesh, "R", FVDG_ON_CELLS, 4, LIST(double, 11 * u, 10 * u + v, 10 * u + v, 11 * v, 11 * u));
    assert_values(mesh, "G", FVDG_ON_CELLS, 4, LIST(double, 11 * u, 10 * u + v, 10 * v + u, 11 * v, 11 * u));
    faces_free(&faces);
    fvdg_mesh_destroy(&mesh);
  }
}

static void tensors_come_in_the_librarys_order(void **state) {
  (void)state;
  face_arrays faces = case_write_box((int[]){2, 2, 2}, (case_style){0});
  write_tensors();
  fvdg_mesh *mesh = read_at("case", NULL);
  assert_values(mesh, "R", FVDG_ON_CELLS, 6, LIST(double, 11, 22, 33, 12, 23, 13, 11));
  assert_values(mesh, "G", FVDG_ON_CELLS, 9, LIST(double, 11, 12, 13, 21, 22, 23, 31, 32, 33, 11));
  assert_values(mesh, "I", FVDG_ON_CELLS, 1, LIST(double, 7, 7));
  faces_free(&faces);
  fvdg_mesh_destroy(&mesh);
}

static void only_one_straight_layer_is_flattened(void **state) {
  (void)state;
  face_arrays faces = case_write_box((int[]){4, 1, 1}, (case_style){0});
  fvdg_mesh *mesh = read_at("case", NULL);
  assert_near(boundary_measure(mesh, "ymin"), 1, 1e-14);
  assert_uniform_flow(mesh, (double[]){1, 0});
  faces_free(&faces);
  fvdg_mesh_destroy(&mesh);

  case_copy("channel");
  case_edit("constant/polyMesh/points", "(3 1 0.1)", "(3.2 1 0.1)");
  mesh = read_at("case", NULL);
  assert_int_equal(fvdg_mesh_dimension(mesh), 3);
  assert_int_equal(count_boundary_faces(mesh, "sides"), 12);
  fvdg_mesh_destroy(&mesh);
}

static void one_cell_may_have_lists_of_one_value_or_none(void **state) {
  (void)state;
  face_arrays faces = case_write_box((int[]){1, 1, 1}, (case_style){0});
  case_write("constant/polyMesh/owner", "labelList", "6{0}");
  for (int i = 0; i < 3; i++) {
    case_write("constant/polyMesh/neighbour", "labelList", (const char *[]){"0", "/* none */ ()", "6{-1}"}[i]);
    fvdg_mesh *mesh = read_at("case", NULL);
    assert_near(fvdg_mesh_volume(mesh), 2, 1e-15);
    fvdg_mesh_destroy(&mesh);
  }
  faces_free(&faces);
}

static void warped_polyhedra_have_openfoams_volumes(void **state) {
  (void)state;
  fvdg_mesh *mesh = read_at(CASES "dual", NULL);
  survey view = survey_take(mesh);
  assert_values(mesh, "V", FVDG_ON_CELLS, 1, view.n_cells, view.volumes);
  survey_free(&view);
  fvdg_mesh_destroy(&mesh);
}

static void typed_fields_follow_macros_includes_groups_and_patterns(void **state) {
  (void)state;
  case_copy("channel");
  case_shell("cd case/0 && cp U U.orig && cp U U~ && gzip < phi > phi.gz && ln -s absent uniform");
  case_write("0/Uf", "surfaceScalarField",
             "internalField uniform 1; boundaryField { \".*\" {} inlet { value uniform 2; } }");
  case_write("0/rate", "surfaceScalarField",
             "dimensions [1 0 -1 0 0]; internalField uniform 1; boundaryField { \".*\" { value uniform 2; } }");
  case_write("0/source", "volScalarField::Internal", "value uniform 5;");
  case_write("0/settingsDict", "dictionary", "");
  fvdg_mesh *mesh = read_at("case", "0");
  assert_int_equal(fvdg_mesh_field_count(mesh), 5);
  assert_values(mesh, "U", FVDG_ON_CELLS, 2, LIST(double, 2, 0.25, 2, 0.25));
  assert_values(mesh, "phi", FVDG_ON_FACES, 1, LIST(double, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3, 3, 4, 5, 6, 0, 0, 0));
  assert_values(mesh, "Uf", FVDG_ON_FACES, 1, LIST(double, 1, 1, 1, 1, 1, 1, 1, 2, 2, NAN));
  assert_values(mesh, "rate", FVDG_ON_FACES, 1, LIST(double, 10));
  assert_values(mesh, "source", FVDG_ON_CELLS, 1, LIST(double, 5, 5));
  fvdg_mesh_destroy(&mesh);
}

static void time_is_chosen_by_value_with_the_mesh_that_holds_then(void **state) {
  (void)state;
  const struct {
    const char *time;
    double area;
    int n_fields;
  } times[] = {{"0.0", 3, 2}, {"5e-1", 3, 2}, {"2", 3.125, 0}, {NULL, 3.125, 1}};
  case_copy("channel");
  case_shell(
      "cd case && mkdir -p 2/polyMesh 10 20.orig && touch 30 && cp constant/polyMesh/points 2/polyMesh && cp 0.5/C 10");
  case_edit("2/polyMesh/points", "(3 1 0)", "(3.5 1 0)");
  case_edit("2/polyMesh/points", "(3 1 0.1)", "(3.5 1 0.1)");
  for (size_t i = 0; i < sizeof times / sizeof *times; i++) {
    fvdg_mesh *mesh = read_at("case", times[i].time);
    assert_near(fvdg_mesh_volume(mesh), times[i].area, 1e-14);
    assert_int_equal(fvdg_mesh_field_count(mesh), times[i].n_fields);
    fvdg_mesh_destroy(&mesh);
  }
  fvdg_mesh *mesh = NULL;
  assert_fails(fvdg_mesh_read_at(context, "case", "3", &mesh), FVDG_ERROR_ARGUMENT,
               "\"case\" has no time \"3\"; it has 0, 0.5, 2, 10");
  assert_fails(fvdg_mesh_read_at(context, FIXTURES "gmsh/square_22.msh", "3", &mesh), FVDG_ERROR_ARGUMENT,
               "only an OpenFOAM case has times");
}

SCALAR_FIELD(ramp, 2, 1 + x + 2 * y)

static void solution_is_written_as_a_field_of_the_case(void **state) {
  (void)state;
  case_copy("channel");
  model m = model_on_mesh(context, read_at("case", NULL), 1);
  model_project(&m, ramp, NULL);
  assert_ok(fvdg_solution_write_openfoam(m.solution, "case/0.5/age"));
  fvdg_mesh *mesh = read_at("case", NULL);
  assert_values(mesh, "age", FVDG_ON_CELLS, 1, LIST(double, 2, 3, 4, 3, 4, 5));
  const file_bytes written = file_load("case/0.5/age");
  const char *const parts[] = {"class volScalarField;", "object age;", "floor\n    {\n        type calculated;",
                               "type symmetryPlane;\n    }", "sides\n    {\n        type empty;\n    }"};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) assert_non_null(strstr(written.data, parts[i]));
  char *outlet = strchr(strstr(written.data, "outlet"), '(') + 1;
  for (int i = 0; i < 2; i++) assert_near(strtod(outlet, &outlet), 4.5 + i, 1e-12);
  assert_fails(fvdg_solution_write_openfoam(m.solution, "absent/age"), FVDG_ERROR_FILE, "absent/age");
  free(written.data);
  fvdg_mesh_destroy(&mesh);
  model_destroy(&m);

  m = model_create(2, 12, 1);
  model_project(&m, ramp, NULL);
  assert_false(fvdg_mesh_is_openfoam(m.mesh));
  assert_fails(fvdg_solution_write_openfoam(m.solution, "age"), FVDG_ERROR_ARGUMENT, "not read from a case");
  model_destroy(&m);
}

/* The age of the fluid in a case whose flow is 2 along x, from an inlet at x = 0. */
static model age_model(fvdg_mesh *mesh) {
  model m = model_on_mesh(context, mesh, 1);
  model_set(&m, FVDG_SOURCE, 1);
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_VELOCITY, "phi"));
  assert_ok(fvdg_problem_set_boundary(m.problem, "inlet", FVDG_DIRICHLET, 0));
  model_solve(&m);
  assert_near(model_value(&m, 2.2, 0.1, 0), 1.1, 1e-9);
  return m;
}

static void cyclic_patches_arrive_joined_and_face_zones_named(void **state) {
  (void)state;
  double flux = 0;
  case_copy("cyclic");
  model m = age_model(read_at("case", NULL));
  assert_uniform_flow(m.mesh, (double[]){2, 1});
  assert_string_equal(fvdg_mesh_periodic_partner(m.mesh, "floor"), "roof");
  assert_near(model_influx(&m, "floor"), 2.25, 1e-9);
  assert_ok(fvdg_solution_section_flux(m.solution, "gauge", &flux));
  assert_near(flux, 1, 1e-9);
  assert_ok(fvdg_solution_write_openfoam(m.solution, "age"));
  const file_bytes written = file_load("age");
  assert_non_null(strstr(written.data, "type cyclic;\n    }"));
  free(written.data);
  model_destroy(&m);
}

static void wedge_is_its_solid_of_revolution(void **state) {
  (void)state;
  model m = age_model(read_at(CASES "wedge", NULL));
  assert_true(fvdg_mesh_is_axisymmetric(m.mesh));
  assert_int_equal(fvdg_mesh_boundary_count(m.mesh), 3);
  assert_near(fvdg_mesh_volume(m.mesh), 3 * M_PI, 1e-10);
  assert_near(model_influx(&m, "outlet"), -3 * M_PI, 1e-9);
  assert_values(m.mesh, "U", FVDG_ON_CELLS, 2, LIST(double, 2, 0));
  model_destroy(&m);
}

/* The two sides of the wedge differ in the sixth digit, so its axis is not quite midway between them. */
static void wedge_keeps_its_axis_if_its_sides_are_rounded_apart(void **state) {
  (void)state;
  case_copy("wedge");
  case_edit("constant/polyMesh/points", "(1 0.04 0)", "(1 0.0400001 0)");
  fvdg_mesh *mesh = read_at("case", NULL);
  assert_true(fvdg_mesh_is_axisymmetric(mesh));
  assert_near(fvdg_mesh_volume(mesh), 3 * M_PI, 1e-10);
  fvdg_mesh_destroy(&mesh);
}

/* The inlet of the channel carries 1 everywhere at 2 units of volume a second. */
static void stored_fluxes_carry_a_tracer_and_damage_is_told_to_all_ranks(void **state) {
  (void)state;
  case_copy("channel_binary");
  case_shell("head -c 600 case/0.5/phi > case/0.5/cut");
  model m = model_on_mesh(context, read_at("case", NULL), 1);
  assert_ok(fvdg_problem_set_boundary(m.problem, "inlet", FVDG_DIRICHLET, 1));
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_VELOCITY, "cut"));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_FORMAT, "0.5/cut\", line");
  assert_ok(fvdg_problem_set_field(m.problem, FVDG_VELOCITY, "phi"));
  model_solve(&m);
  assert_near(model_influx(&m, "outlet"), -2, 1e-9);
  assert_ok(fvdg_problem_set_region_constant(m.problem, "filter", FVDG_VELOCITY, (double[]){1, 0, 0}));
  assert_fails(fvdg_solve(m.solver, &m.solution), FVDG_ERROR_PROBLEM, "no region can have a velocity of its own");
  model_destroy(&m);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(channel_reads_alike_as_text_binary_and_gzip),
                                     cmocka_unit_test(any_path_into_the_case_finds_it),
                                     cmocka_unit_test(fields_are_read_after_the_host_has_changed_folder),
                                     cmocka_unit_test(every_encoding_keeps_the_faces_in_order),
                                     cmocka_unit_test(empty_sides_take_away_any_axis),
                                     cmocka_unit_test(tensors_come_in_the_librarys_order),
                                     cmocka_unit_test(only_one_straight_layer_is_flattened),
                                     cmocka_unit_test(one_cell_may_have_lists_of_one_value_or_none),
                                     cmocka_unit_test(warped_polyhedra_have_openfoams_volumes),
                                     cmocka_unit_test(typed_fields_follow_macros_includes_groups_and_patterns),
                                     cmocka_unit_test(time_is_chosen_by_value_with_the_mesh_that_holds_then),
                                     cmocka_unit_test(cyclic_patches_arrive_joined_and_face_zones_named),
                                     cmocka_unit_test(wedge_is_its_solid_of_revolution),
                                     cmocka_unit_test(wedge_keeps_its_axis_if_its_sides_are_rounded_apart),
                                     cmocka_unit_test(solution_is_written_as_a_field_of_the_case),
                                     cmocka_unit_test(stored_fluxes_carry_a_tracer_and_damage_is_told_to_all_ranks)};
  return cmocka_run_group_tests(tests, open_context, close_context);
}
