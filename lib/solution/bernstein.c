#include "solution/bernstein.h"

#include <math.h>
#include <string.h>

enum { SIDE = FVDG_MAX_DEGREE + 1, CUBE = SIDE * SIDE * SIDE, NEWTON_STEPS = 8 };

/* A monomial in the barycentric coordinates has a place in a cube, by its powers of all but the first. */
static const int strides[FVDG_MAX_CORNERS] = {0, 1, SIDE, SIDE *SIDE};

static int place_in_cube(const int *powers) {
  return powers[1] * strides[1] + powers[2] * strides[2] + powers[3] * strides[3];
}

static void list_powers(fvdg_bernstein *basis) {
  for (int place = 0; place < CUBE; place++) {
    int powers[FVDG_MAX_CORNERS] = {0, place % SIDE, place / SIDE % SIDE, place / strides[3]};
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
  for (int corner = 0; corner < FVDG_MAX_CORNERS; corner++) value /= factorial[powers[corner]];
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
  for (int step = 0; step < NEWTON_STEPS; step++) {
    double slopes[SIDE] = {0};
    for (int i = 0; i < degree; i++) slopes[i] = edge[i + 1] - edge[i];
    for (int n = degree - 1; n > 1; n--) blend(n, t, slopes);
    const double change = slopes[1] - slopes[0], slope = slopes[0] + t * change;
    if (fabs(slope) <= noise / 8) break;
    *(slope > 0 ? &low : &high) = t;
    const double newton = change < 0 ? t - slope / ((degree - 1) * change) : low;
    t = newton > low && newton < high ? newton : (low + high) / 2;
  }
  return t;
}

/* Copies the face that joins an edge to a third corner, with q[i][j] at i steps along the edge and j towards that
   corner, and takes it by de Casteljau's algorithm at (s, r) down to degree 2. */
static void reduce_face(const fvdg_bernstein *basis, const double *coefficients, const fvdg_bernstein_lines *edge,
                        int third, double s, double r, double q[SIDE][SIDE]) {
  for (int i = 0; i <= basis->degree; i++) {
    for (int j = 0; i + j <= basis->degree; j++)
      q[i][j] = coefficients[basis->item_at[(basis->degree - i - j) * strides[edge->from] + i * strides[edge->to] + j * strides[third]]];
  }
  for (int n = basis->degree - 1; n >= 2; n--) {
    for (int i = 0; i <= n; i++) {
      for (int j = 0; i + j <= n; j++) q[i][j] += s * (q[i + 1][j] - q[i][j]) + r * (q[i][j + 1] - q[i][j]);
    }
  }
}

/* If Newton's method finds a peak inside that face, gives the point of the edge in line with it and the third corner. */
static bool aim_at_face_peak(const fvdg_bernstein *basis, const double *coefficients, const fvdg_bernstein_lines *edge,
                             int third, double *t) {
  const double margin = 1e-6;
  double s = 1.0 / 3, r = s, q[SIDE][SIDE] = {{0}};
  for (int step = 0; step < NEWTON_STEPS; step++) {
    reduce_face(basis, coefficients, edge, third, s, r, q);
    const double ss = q[2][0] - 2 * q[1][0] + q[0][0], rr = q[0][2] - 2 * q[0][1] + q[0][0];
    const double sr = q[1][1] - q[1][0] - q[0][1] + q[0][0], determinant = ss * rr - sr * sr;
    if (ss >= 0 || determinant <= margin * ss * ss) return false;
    const double along = q[1][0] - q[0][0] + s * ss + r * sr, across = q[0][1] - q[0][0] + s * sr + r * rr;
    const double ds = (sr * across - rr * along) / determinant, dr = (sr * along - ss * across) / determinant;
    s += ds / (basis->degree - 1);
    r += dr / (basis->degree - 1);
    if (s < margin || r < margin || s + r > 1 - margin) return false;
    if (fabs(ds) + fabs(dr) < margin * margin) break;
  }
  *t = s / (1 - r);
  return true;
}

/* Cuts through peaks put corners on any straight ridge, which bisection would have to follow with ever more pieces. */
static double cut_point(const fvdg_bernstein *basis, const double *coefficients, const fvdg_bernstein_lines *edge,
                        double noise) {
  double t = 0, values[SIDE] = {0};
  for (int third = 0; third <= basis->dim; third++) {
    if (third != edge->from && third != edge->to && aim_at_face_peak(basis, coefficients, edge, third, &t)) return t;
  }
  for (int i = 0; i <= basis->degree; i++) values[i] = coefficients[edge->items[i]];
  return edge_peak(basis->degree, values, noise);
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
