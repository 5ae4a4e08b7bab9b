! From Fortran: a band of dye, let in on the left of the unit square, turns a quarter circle and leaves at the bottom.
module rotation_flow
  use fvdg
  implicit none
contains
  ! beta = (y, -x). A field takes its points in batches.
  integer(c_int) function velocity(n, x, values, user) bind(c)
    integer(c_int64_t), value :: n
    real(c_double), intent(in) :: x(*)
    real(c_double), intent(out) :: values(*)
    type(c_ptr), value :: user
    real(c_double), pointer :: speed
    call c_f_pointer(user, speed)
    values(1:2 * n:2) = speed * x(2:2 * n:2)
    values(2:2 * n:2) = -speed * x(1:2 * n:2)
    velocity = 0
  end function

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status /= FVDG_OK) error stop fvdg_status_name(status) // ": " // fvdg_context_message(fvdg_context())
  end subroutine
end module

program rotation
  use rotation_flow
  implicit none
  real(c_double), parameter :: outline(2, 6) = &
    reshape([0d0, 0d0, 1d0, 0d0, 1d0, 1d0, 0d0, 1d0, 0d0, 0.7d0, 0d0, 0.3d0], [2, 6])
  character(*), parameter :: names(6) = [character(6) :: "outlet", "outlet", "", "", "dye", ""]
  type(fvdg_context) :: context
  type(fvdg_domain) :: domain
  type(fvdg_mesh) :: mesh
  type(fvdg_problem) :: problem
  type(fvdg_discretization) :: discretization
  type(fvdg_solver) :: solver
  type(fvdg_solution) :: solution
  real(c_double), target :: speed = 1
  real(c_double) :: least, greatest, flux

  call check(fvdg_initialize())
  call check(fvdg_context_create(context))
  call check(fvdg_domain_create(context, 2, domain))
  call check(fvdg_domain_add_polygon(domain, 6_c_int64_t, outline, names))
  call check(fvdg_mesh_create_voronoi(domain, 2000_c_int64_t, mesh))

  call check(fvdg_problem_create(context, 2, problem))
  call check(fvdg_problem_set_constant(problem, FVDG_DIFFUSION, [1d-8]))
  call check(fvdg_problem_set_function(problem, FVDG_VELOCITY, velocity, c_loc(speed)))
  call check(fvdg_problem_set_boundary(problem, "dye", FVDG_DIRICHLET, 1d0))
  call check(fvdg_problem_set_boundary(problem, "outlet", FVDG_DIFFUSIVE_FLUX, 0d0))
  call check(fvdg_problem_set_boundary(problem, kind=FVDG_DIRICHLET, value=0d0)) ! no name: all other faces

  call check(fvdg_discretization_create(mesh, problem, 1, discretization))
  call check(fvdg_solver_create(discretization, solver))
  call check(fvdg_solve(solver, solution))
  call check(fvdg_solution_range(solution, least, greatest))
  call check(fvdg_solution_boundary_flux(solution, "outlet", flux))
  if (fvdg_context_rank(context) == 0) &
    print '("fvdg ", a, ": u from ", es9.2, " to ", f5.3, ", outflow ", f6.4)', &
      fvdg_version(), least, greatest, -flux

  call fvdg_solution_destroy(solution)
  call fvdg_solver_destroy(solver)
  call fvdg_discretization_destroy(discretization)
  call fvdg_problem_destroy(problem)
  call fvdg_mesh_destroy(mesh)
  call fvdg_domain_destroy(domain)
  call fvdg_context_destroy(context)

  ! What enters is the integral of y from 0.3 to 0.7.
  if (least < -1d-9 .or. greatest > 1 + 1d-9 .or. abs(flux + 0.2d0) > 1d-4) error stop "wrong answer"
end program
