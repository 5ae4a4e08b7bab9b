#include "scenario.h"

#include "console.h"

#include <stdio.h>
#include <string.h>

enum { DEFAULT_CELLS = 10000, DEFAULT_SEED = 1 };

static void set_name(scenario *self) {
  const options *given = self->options;
  const char *path = given->mesh ? given->mesh : given->benchmark->name;
  const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path, *dot = strrchr(file, '.');
  snprintf(self->name, sizeof self->name, "%.*s", (int)(dot && dot > file ? (size_t)(dot - file) : strlen(file)), file);
}

static bool make_mesh(scenario *self) {
  const options *given = self->options;
  progress("%s", given->mesh ? "reading the mesh" : "meshing");
  if (given->benchmark)
    return ok(benchmark_mesh(given->benchmark, self->context, given->cells > 0 ? given->cells : DEFAULT_CELLS,
                             given->seed >= 0 ? given->seed : DEFAULT_SEED, &self->mesh));
  if (!given->voronoi) return ok(fvdg_mesh_read(self->context, given->mesh, &self->mesh));

  fvdg_mesh *original = NULL;
  const bool made = ok(fvdg_mesh_read(self->context, given->mesh, &original)) &&
                    ok(fvdg_mesh_create_voronoi_like(original, given->cells > 0 ? given->cells : 0, &self->mesh));
  fvdg_mesh_destroy(&original);
  return made;
}

static bool has_length(const scenario *self, const char *flag, const number_list *list, int length) {
  return list->count == length ||
         fail("%s has %d numbers, but a %dD mesh needs %d", flag, list->count, self->dim, length);
}

static bool set_constant(scenario *self, const char *flag, fvdg_coefficient which, const number_list *list,
                         int length) {
  return list->count == 0 ||
         (has_length(self, flag, list, length) && ok(fvdg_problem_set_constant(self->problem, which, list->at)));
}

static fvdg_status set_condition(fvdg_problem *problem, const boundary_flag *flag) {
  if (flag->kind == FVDG_ROBIN)
    return fvdg_problem_set_boundary_robin(problem, flag->name, flag->values[0], flag->values[1]);
  return fvdg_problem_set_boundary(problem, flag->name, flag->kind, flag->values[0]);
}

static bool pose_user_problem(scenario *self) {
  const options *given = self->options;
  const bool tensor = given->diffusion.count > 1;
  bool posed = ok(fvdg_problem_create(self->context, self->dim, &self->problem)) &&
               set_constant(self, "--diffusion", tensor ? FVDG_DIFFUSION_TENSOR : FVDG_DIFFUSION, &given->diffusion,
                            tensor ? self->dim * self->dim : 1) &&
               set_constant(self, "--velocity", FVDG_VELOCITY, &given->velocity, self->dim) &&
               set_constant(self, "--reaction", FVDG_REACTION, &given->reaction, 1) &&
               set_constant(self, "--source", FVDG_SOURCE, &given->source, 1);
  for (int i = 0; posed && i < given->n_conditions; i++)
    posed = ok(set_condition(self->problem, &given->conditions[i]));
  return posed;
}

static bool pose_benchmark(scenario *self) {
  self->benchmark = *self->options->benchmark;
  if (self->options->diffusion.count > 0) self->benchmark.diffusion = self->options->diffusion.at[0];
  return ok(benchmark_problem(&self->benchmark, self->context, &self->problem));
}

/* The line asked for, or the benchmark's, or else the line along x through the middle of the box. */
static bool choose_profile(scenario *self) {
  const number_list *asked = &self->options->profile;
  if (asked->count > 0 && !has_length(self, "--profile", asked, 2 * self->dim)) return false;
  bool has_extent = false;
  for (int d = 0; d < self->dim; d++) {
    const double middle = (self->lower[d] + self->upper[d]) / 2;
    if (asked->count > 0) {
      self->profile_start[d] = asked->at[d];
      self->profile_end[d] = asked->at[self->dim + d];
    } else if (self->options->benchmark) {
      self->profile_start[d] = self->benchmark.profile_start[d];
      self->profile_end[d] = self->benchmark.profile_end[d];
    } else {
      self->profile_start[d] = d == 0 ? self->lower[d] : middle;
      self->profile_end[d] = d == 0 ? self->upper[d] : middle;
    }
    has_extent = has_extent || self->profile_start[d] != self->profile_end[d];
  }
  return has_extent || fail("--profile needs two different points");
}

bool scenario_create(scenario *self, const options *given) {
  *self = (scenario){.options = given};
  set_name(self);
  if (!ok(fvdg_context_create(&self->context))) return false;
  const double start = synchronized_clock();
  if (!make_mesh(self)) return false;
  self->mesh_seconds = synchronized_clock() - start;
  self->dim = fvdg_mesh_dimension(self->mesh);
  return ok(fvdg_mesh_bounding_box(self->mesh, self->lower, self->upper)) &&
         (given->benchmark ? pose_benchmark(self) : pose_user_problem(self)) && choose_profile(self);
}

void scenario_free(scenario *self) {
  fvdg_problem_destroy(&self->problem);
  fvdg_mesh_destroy(&self->mesh);
  fvdg_context_destroy(&self->context);
}
