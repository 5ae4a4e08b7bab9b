#include "solution/bernstein.h"

#include "discretization/kernel.h"
#include "mesh/vector.h"
#include "solution/thresholds.h"

#include <math.h>
#include <string.h>

enum { SIDE = FVDG_MAX_DEGREE + 1, CUBE = SIDE * SIDE * SIDE };

/* A monomial in the barycentric coordinates has a place in a cube, by its powers of all but the first. */
static const int strides[FVDG_SIMPLEX_CORNERS] = {0, 1, SIDE, SIDE *SIDE};

static int place_in_cube(const int *powers) {
  return powers[1] * strides[1] + powers[2] * strides[2] + powers[3] * strides[3];
}

static void list_powers(fvdg_bernstein *basis) {
  for (int place = 0; place < CUBE; place++) {
    int powers[FVDG_SIMPLEX_CORNERS] = {0, place % SIDE, place / SIDE % SIDE, place / strides[3]};
    powers[0] = basis->degree - powers[1] - powers[2] - powers[3];
    if (powers[0] < 0 || (basis->dim == 2 && powers[3] > 0)) continue;
    for (int corner = 0; corner <= basis->dim; corner++) {
      if (powers[corner] == basis->degree) basis->corners[corner] = basis->size;
    }
    basis->item_at[place] = (uint8_t)basis->size;
    memcpy(basis->powers[basis->size++], powers, sizeof powers);
  }
}

static void list_lines(const fvdg_bernstein *basis, int from, int to, fvdg_bernstein_lines *lines) {
  uint8_t n = 0;
  *lines = (fvdg_bernstein_lines){.from = from, .to = to};
  for (int steps = basis->degree; steps >= 0; steps--) {
    for (int i = 0; i < basis->size; i++) {
      if (basis->powers[i][from] != steps || basis->powers[i][to] != 0) continue;
      for (int step = 0; step <= steps; step++)
        lines->items[n++] = basis->item_at[place_in_cube(basis->powers[i]) + step * (strides[to] - strides[from])];
      lines->starts[++lines->count] = n;
    }
  }
}

/* Multiplies by (degree l_corner - level (l_0 + ... + l_dim)) / (level + 1), which vanishes on one lattice plane. */
static void multiply_by_plane(const fvdg_bernstein *basis, int corner, int level, double *cube) {
  for (int place = CUBE - 1; place >= 0; place--) {
    double sum = 0;
    for (int c = 0; c <= basis->dim && strides[c] <= place; c++)
      sum += ((c == corner ? basis->degree : 0) - level) * cube[place - strides[c]];
    cube[place] = sum / (level + 1);
  }
}

static double multinomial(int degree, const int *powers) {
  static const double factorial[SIDE] = {1, 1, 2, 6, 24};
  double value = factorial[degree];
  for (int corner = 0; corner < FVDG_SIMPLEX_CORNERS; corner++) value /= factorial[powers[corner]];
  return value;
}

/* A Lagrange polynomial is the product of the lattice planes that lie between its point and the sides. */
static void expand_lagrange(fvdg_bernstein *basis, int point) {
  double cube[CUBE] = {1};
  for (int corner = 0; corner <= basis->dim; corner++) {
    for (int level = 0; level < basis->powers[point][corner]; level++) multiply_by_plane(basis, corner, level, cube);
  }
  for (int i = 0; i < basis->size; i++)
    basis->lagrange[point][i] = cube[place_in_cube(basis->powers[i])] / multinomial(basis->degree, basis->powers[i]);
}

void fvdg_bernstein_init(fvdg_bernstein *basis, int dim, int degree) {
  *basis = (fvdg_bernstein){.dim = dim, .degree = degree};
  list_powers(basis);
  for (int from = 0; from < dim; from++) {
    for (int to = from + 1; to <= dim; to++) list_lines(basis, from, to, &basis->lines[basis->n_edges++]);
  }
  for (int point = 0; point < basis->size; point++) expand_lagrange(basis, point);
}

void fvdg_bernstein_interpolate(const fvdg_bernstein *basis, const double *restrict values,
                                double *restrict coefficients) {
  for (int i = 0; i < basis->size; i++) coefficients[i] = 0;
  for (int point = 0; point < basis->size; point++) {
    for (int i = 0; i < basis->size; i++) coefficients[i] += values[point] * basis->lagrange[point][i];
  }
}

/* A coefficient can exceed the corners' only through concave second differences, so cut the edge with the largest. */
static const fvdg_bernstein_lines *most_concave(const fvdg_bernstein *basis, const double *coefficients) {
  const fvdg_bernstein_lines *chosen = basis->lines;
  double largest = 0;
  for (int edge = 0; edge < basis->n_edges; edge++) {
    const fvdg_bernstein_lines *lines = &basis->lines[edge];
    for (int line = 0; line < lines->count; line++) {
      for (int i = lines->starts[line]; i + 2 < lines->starts[line + 1]; i++) {
        const uint8_t *item = &lines->items[i];
        const double bend = 2 * coefficients[item[1]] - coefficients[item[0]] - coefficients[item[2]];
        if (bend <= largest) continue;
        largest = bend;
        chosen = lines;
      }
    }
  }
  return chosen;
}

/* One step of de Casteljau's algorithm, from n + 1 numbers to n. */
static void blend(int n, double t, double *line) {
  for (int i = 0; i < n; i++) line[i] += t * (line[i + 1] - line[i]);
}

/* Where an edge that rises from both ends peaks, by Newton's method in a bracket; else its middle. */
static double edge_peak(int degree, const double *edge, double noise) {
  double t = 0.5, low = 0, high = 1;
  if (edge[1] - edge[0] <= noise || edge[degree - 1] - edge[degree] <= noise) return t;
  for (int step = 0; step < FVDG_PEAK_NEWTON_STEPS; step++) {
    double slopes[SIDE] = {0};
    for (int i = 0; i < degree; i++) slopes[i] = edge[i + 1] - edge[i];
    for (int n = degree - 1; n > 1; n--) blend(n, t, slopes);
    const double change = slopes[1] - slopes[0], slope = slopes[0] + t * change;
    if (fabs(slope) <= FVDG_PEAK_FLATNESS * noise) break;
    *(slope > 0 ? &low : &high) = t;
    const double newton = change < 0 ? t - slope / ((degree - 1) * change) : low;
    t = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return t;
}

/* The face of dimension 2 or 3 that has these corners, with coordinates along its edges from the first. */
typedef struct face {
  int dim, corners[FVDG_SIMPLEX_CORNERS];
} face;

/* Lays a face's coefficients out in the cube, by their steps along each of its edges. The powers that a triangle has
   come first in the list. */
static void copy_face(const fvdg_bernstein *basis, const double *coefficients, face f, double *cube) {
  for (int i = 0; i < basis->size && (f.dim == 3 || basis->powers[i][3] == 0); i++) {
    int place = 0;
    for (int c = 0; c <= f.dim; c++) place += basis->powers[i][c] * strides[f.corners[c]];
    cube[place_in_cube(basis->powers[i])] = coefficients[basis->item_at[place]];
  }
}

/* De Casteljau's algorithm at `x`, stopped at degree 2: a quadratic with the polynomial's derivatives there. */
static void reduce_face(const fvdg_bernstein *basis, int dim, fvdg_vec x, double *cube) {
  for (int dropped = 1; dropped <= basis->degree - 2; dropped++) {
    for (int i = 0; i < basis->size && (dim == 3 || basis->powers[i][3] == 0); i++) {
      if (basis->powers[i][0] < dropped) continue;
      double *q = &cube[place_in_cube(basis->powers[i])];
      *q += x.x * (q[strides[1]] - *q) + x.y * (q[strides[2]] - *q) + (dim == 3 ? x.z * (q[strides[3]] - *q) : 0);
    }
  }
}

/* Gives the negated second differences at a place in the cube, plus `shift` on the diagonal, and returns whether they
   are positive definite. In 2D the third row is the identity's. */
static bool bends_down(int dim, const double *q, double shift, fvdg_vec *rows) {
  double bend[3][3] = {[2][2] = 1};
  for (int i = 1; i <= dim; i++) {
    for (int j = 1; j <= dim; j++)
      bend[i - 1][j - 1] = q[strides[i]] + q[strides[j]] - q[strides[i] + strides[j]] - q[0] + (i == j ? shift : 0);
  }
  for (int i = 0; i < 3; i++) rows[i] = vec_load(3, bend[i]);
  if (!(bend[0][0] > 0)) return false;
  const fvdg_vec second = vec_sub(rows[1], vec_scale(rows[1].x / rows[0].x, rows[0]));
  const fvdg_vec third = vec_sub(rows[2], vec_scale(rows[2].x / rows[0].x, rows[0]));
  return second.y > 0 && second.y * third.z > second.z * third.y;
}

/* If Newton's method finds a peak inside the face, gives the point of its first edge at which a cut goes through it. */
static bool aim_at_peak(const fvdg_bernstein *basis, const double *coefficients, face f, double noise, double *t) {
  const double margin = FVDG_PEAK_INTERIOR_MARGIN, middle = 1.0 / (f.dim + 1);
  fvdg_vec x = {middle, middle, f.dim == 3 ? middle : 0}, rows[3];
  double q[CUBE] = {0};
  for (int step = 0; step < FVDG_PEAK_NEWTON_STEPS; step++) {
    copy_face(basis, coefficients, f, q);
    reduce_face(basis, f.dim, x, q);
    if (!bends_down(f.dim, q, -FVDG_PEAK_FLATNESS * noise, rows)) return false;
    const fvdg_vec rise = {q[strides[1]] - q[0], q[strides[2]] - q[0], f.dim == 3 ? q[strides[3]] - q[0] : 0};
    const fvdg_vec slope = vec_sub(rise, (fvdg_vec){vec_dot(rows[0], x), vec_dot(rows[1], x), vec_dot(rows[2], x)});
    const fvdg_vec move = vec_scale(1 / (vec_triple(rows[0], rows[1], rows[2]) * (basis->degree - 1)),
                                    (fvdg_vec){vec_triple(slope, rows[1], rows[2]), vec_triple(rows[0], slope, rows[2]),
                                               vec_triple(rows[0], rows[1], slope)});
    x = vec_add(x, move);
    if (!(x.x > margin && x.y > margin && (f.dim == 2 || x.z > margin) && x.x + x.y + x.z < 1 - margin)) return false;
    if (basis->degree == 2 || vec_norm(move) < FVDG_PEAK_STEP_TOLERANCE) break;
  }
  *t = x.x / (1 - x.y - x.z);
  return true;
}

/* Cuts through peaks put corners on them and on any straight ridge, which bisection would only close in on. */
static double cut_point(const fvdg_bernstein *basis, const double *coefficients, const fvdg_bernstein_lines *edge,
                        double noise) {
  double t = 0, values[SIDE] = {0};
  face whole = {1, {edge->from, edge->to}};
  for (int c = 0; c <= basis->dim; c++) {
    if (c != edge->from && c != edge->to) whole.corners[++whole.dim] = c;
  }
  if (aim_at_peak(basis, coefficients, whole, noise, &t)) return t;
  for (int c = 2; c <= 3 && basis->dim == 3; c++) {
    if (aim_at_peak(basis, coefficients, (face){2, {edge->from, edge->to, whole.corners[c]}}, noise, &t)) return t;
  }
  for (int i = 0; i <= basis->degree; i++) values[i] = coefficients[edge->items[i]];
  return edge_peak(basis->degree, values, noise);
}

double fvdg_bernstein_tangent_bound(const fvdg_bernstein *basis, const double *coefficients, double noise) {
  const int k = basis->degree;
  const double shift = noise / (2 * k * k); /* a convexity that adds at most noise / 2 across the simplex */
  double q[CUBE] = {0};
  fvdg_vec rows[3];
  for (int i = 0; i < basis->size; i++) q[place_in_cube(basis->powers[i])] = coefficients[i];
  for (int i = 0; i < basis->size; i++) {
    if (basis->powers[i][0] >= 2 && !bends_down(basis->dim, &q[place_in_cube(basis->powers[i])], shift, rows))
      return INFINITY;
  }
  double bound = INFINITY;
  for (int c = 0; c <= basis->dim; c++) {
    const double *corner = &q[k * strides[c]];
    double rise = 0;
    for (int other = 0; other <= basis->dim; other++)
      rise = fvdg_larger(rise, corner[strides[other] - strides[c]] - *corner);
    bound = fvdg_smaller(bound, *corner + k * rise);
  }
  return bound + noise / 2;
}

void fvdg_bernstein_split(const fvdg_bernstein *basis, double noise, double *restrict coefficients,
                          double *restrict other) {
  const fvdg_bernstein_lines *lines = most_concave(basis, coefficients);
  const double t = cut_point(basis, coefficients, lines, noise);
  for (int line = 0; line < lines->count; line++) {
    const uint8_t *items = &lines->items[lines->starts[line]];
    const int last = lines->starts[line + 1] - lines->starts[line] - 1;
    double values[SIDE] = {0};
    for (int i = 0; i <= last; i++) values[i] = coefficients[items[i]];
    for (int n = last; n >= 0; n--) {
      coefficients[items[last - n]] = values[0];
      other[items[n]] = values[n];
      blend(n, t, values);
    }
  }
}
