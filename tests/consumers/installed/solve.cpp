// C++11, with owning handles and a lambda for a field. With K = 0, beta = (1, 0), f = 1 and inflow 0, u = x.
#include <fvdg/fvdg.h>

#include <cmath>
#include <iostream>
#include <stdexcept>

namespace {

template <class T, void (*destroy)(T **)> struct Owned {
  Owned() = default;
  Owned(const Owned &) = delete;
  Owned &operator=(const Owned &) = delete;
  ~Owned() { destroy(&handle); }
  T **out() { return &handle; }
  operator T *() const { return handle; }

private:
  T *handle = nullptr;
};

void check(fvdg_status status) {
  if (status != FVDG_OK) throw std::runtime_error(fvdg_context_message(nullptr));
}

double value_at(const double *point) {
  const double lower[] = {0, 0}, upper[] = {1, 1}, velocity[] = {1, 0};
  const auto one = [](int64_t n, const double *, double *values, void *) {
    for (int64_t i = 0; i < n; i++) values[i] = 1;
    return 0;
  };
  Owned<fvdg_context, fvdg_context_destroy> context;
  Owned<fvdg_domain, fvdg_domain_destroy> domain;
  Owned<fvdg_mesh, fvdg_mesh_destroy> mesh;
  Owned<fvdg_problem, fvdg_problem_destroy> problem;
  Owned<fvdg_discretization, fvdg_discretization_destroy> discretization;
  Owned<fvdg_solver, fvdg_solver_destroy> solver;
  Owned<fvdg_solution, fvdg_solution_destroy> solution;
  double value = 0;

  check(fvdg_context_create(context.out()));
  check(fvdg_domain_create_box(context, 2, lower, upper, domain.out()));
  check(fvdg_mesh_create_voronoi(domain, 200, mesh.out()));
  check(fvdg_problem_create(context, 2, problem.out()));
  check(fvdg_problem_set_constant(problem, FVDG_VELOCITY, velocity));
  check(fvdg_problem_set_function(problem, FVDG_SOURCE, one, nullptr));
  check(fvdg_problem_set_boundary(problem, "xmin", FVDG_DIRICHLET, 0));
  check(fvdg_problem_set_boundary(problem, nullptr, FVDG_DIFFUSIVE_FLUX, 0));
  check(fvdg_discretization_create(mesh, problem, 1, discretization.out()));
  check(fvdg_solver_create(discretization, solver.out()));
  check(fvdg_solve(solver, solution.out()));
  check(fvdg_solution_evaluate(solution, 1, point, &value));
  return value;
}

} // namespace

int main() try {
  const double point[] = {0.625, 0.3}, value = value_at(point);
  std::cout << "u(0.625, 0.3) = " << value << '\n';
  return std::abs(value - point[0]) < 1e-8 ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
