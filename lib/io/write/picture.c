/* A solution's picture is a VTK grid on which VTK's own interpolation gives the solution. Its VTK cells are called
   tiles here. A polygon with a constant or linear field is one tile. Any other cell is split into its simplices, and
   each is a tile of the field's degree. Every cell has points of its own, because the field jumps between cells. */
#include "core/context.h"
#include "io/map.h"
#include "io/vtk.h"
#include "io/write/document.h"
#include "io/write/lattice.h"

/* The key of a node packs up to FVDG_MAX_DEGREE corners into 64 bits, with this many for each. */
enum { CORNER_BITS = 64 / FVDG_MAX_DEGREE };

/* The cells are drawn twice: once to count, while `points` is null, and once to fill the columns. Point i lies at
   points[3 * i] to points[3 * i + 2], and has the value values[i]. `connectivity` lists the points of one tile after
   another, and offsets[t] is where those of tile t end. The other arrays have one entry for each tile. */
typedef struct picture {
  const fvdg_solution *solution;
  const fvdg_mesh *mesh;
  fvdg_lattice linear, full;
  fvdg_map corners, nodes; /* of the cell being drawn: a small number for each vertex, and the point at each node */
  int64_t n_points, n_entries, n_tiles;
  int64_t first_point, first_entry; /* where this rank's points and connectivity start in the file */

  double *points, *values, *averages;
  int32_t *connectivity, *offsets, *regions;
  int64_t *cells;
  uint8_t *types, *is_fv, *is_pinned;
} picture;

static const double *coefficients(const picture *p, fvdg_index cell) {
  return &p->solution->field[(int64_t)p->solution->space->n_basis * cell];
}

/* Adds the point at the mean of `n` corners, as x_0 + sum_i (x_i - x_0) / n, which keeps its precision in map
   coordinates. */
static void add_point(picture *p, fvdg_index cell, const fvdg_index *corners, int n) {
  const int64_t point = p->n_points++;
  if (!p->points) return;
  const double *centroid = fvdg_mesh_corner(p->mesh, cell, FVDG_CENTROID);
  const double *origin = fvdg_mesh_corner(p->mesh, cell, corners[0]);
  double offset[3] = {0};
  for (int d = 0; d < p->mesh->dim; d++) {
    double shift = 0;
    for (int i = 1; i < n; i++) shift += (fvdg_mesh_corner(p->mesh, cell, corners[i])[d] - origin[d]) / n;
    p->points[3 * point + d] = origin[d] + shift;
    offset[d] = origin[d] - centroid[d] + shift;
  }
  fvdg_space_evaluate(p->solution->space, cell, coefficients(p, cell), 1, offset, 3, &p->values[point]);
}

static void add_entry(picture *p, int64_t point) {
  if (p->points) p->connectivity[p->n_entries] = (int32_t)(p->first_point + point);
  p->n_entries++;
}

static void end_tile(picture *p, fvdg_index cell, uint8_t type) {
  const int64_t tile = p->n_tiles++;
  if (!p->points) return;
  p->offsets[tile] = (int32_t)(p->first_entry + p->n_entries);
  p->types[tile] = type;
  p->averages[tile] = coefficients(p, cell)[0];
  p->is_fv[tile] = p->solution->partition->is_fv[cell];
  p->is_pinned[tile] = p->solution->partition->pins && p->solution->partition->pins->side[cell] != 0;
  p->cells[tile] = p->mesh->cell_id[cell];
  p->regions[tile] = p->mesh->cell_region[cell];
}

static void draw_polygon(picture *p, fvdg_index cell) {
  const fvdg_lists *loops = &p->mesh->cell_vertices;
  for (fvdg_index i = loops->offsets[cell]; i < loops->offsets[cell + 1]; i++) {
    add_entry(p, p->n_points);
    add_point(p, cell, &loops->items[i], 1);
  }
  end_tile(p, cell, FVDG_VTK_POLYGON);
}

/* Returns the point at one node of a simplex, and adds it if it is new. `simplex` lists the simplex's corners, and the
   node is the mean of simplex[node[0]] to simplex[node[degree - 1]]. Two simplices of a cell share a node if it is the
   mean of the same corners, so the sorted corners are its key. Once a cell has too many corners for a key, its
   simplices share no more points. */
static int64_t find_node(picture *p, fvdg_index cell, const fvdg_index *simplex, const int *node, int degree) {
  fvdg_index corners[FVDG_MAX_DEGREE] = {0};
  for (int i = 0; i < degree; i++) {
    int place = i;
    for (; place > 0 && corners[place - 1] > simplex[node[i]]; place--) corners[place] = corners[place - 1];
    corners[place] = simplex[node[i]];
  }
  uint64_t key = 0;
  for (int i = 0; i < degree; i++)
    key = key << CORNER_BITS | (uint64_t)fvdg_map_add(&p->corners, (uint64_t)corners[i], p->corners.count);
  const int64_t point = p->corners.count >> CORNER_BITS ? p->n_points : fvdg_map_add(&p->nodes, key, p->n_points);
  if (point == p->n_points) add_point(p, cell, corners, degree);
  return point;
}

static void draw_simplices(picture *p, fvdg_index cell, const fvdg_lattice *lattice) {
  const fvdg_lists *simplices = &p->mesh->cell_simplices;
  fvdg_map_clear(&p->corners);
  fvdg_map_clear(&p->nodes);
  for (int64_t s = simplices->offsets[cell]; s < simplices->offsets[cell + 1]; s++) {
    const fvdg_index *simplex = &simplices->items[(p->mesh->dim + 1) * s];
    for (int i = 0; i < lattice->n_nodes; i++)
      add_entry(p, find_node(p, cell, simplex, lattice->corners[i], lattice->degree));
    end_tile(p, cell, lattice->vtk_type);
  }
}

static fvdg_status draw(picture *p) {
  p->n_points = p->n_entries = p->n_tiles = 0;
  for (fvdg_index cell = 0; cell < p->mesh->n_owned; cell++) {
    const fvdg_lattice *lattice = p->solution->partition->is_fv[cell] ? &p->linear : &p->full;
    if (p->mesh->dim == 2 && lattice->degree == 1)
      draw_polygon(p, cell);
    else
      draw_simplices(p, cell, lattice);
    FVDG_TRY(p->nodes.pool->status);
  }
  return FVDG_OK;
}

/* In one file, a rank's points and connectivity follow those of the ranks before it. Collective. */
static fvdg_status find_place(picture *p, const fvdg_document *document) {
  int64_t ends[] = {p->n_points, p->n_entries};
  if (!document->in_pieces) MPI_Scan(MPI_IN_PLACE, ends, 2, MPI_INT64_T, MPI_SUM, document->pool->context->comm);
  p->first_point = ends[0] - p->n_points;
  p->first_entry = ends[1] - p->n_entries;
  return fvdg_agree(document->pool->context, fvdg_document_require_room(document, ends[1]));
}

static void *add(fvdg_document *document, fvdg_section section, const char *name, fvdg_storage storage, int64_t n) {
  return fvdg_document_add(document,
                           (fvdg_column){section, "", name, storage, section == FVDG_POINTS ? 3 : 1, n, NULL});
}

static fvdg_status fill(picture *p, fvdg_document *document) {
  p->points = add(document, FVDG_POINTS, "Points", FVDG_FLOAT64, p->n_points);
  p->values = add(document, FVDG_POINT_DATA, "u", FVDG_FLOAT64, p->n_points);
  p->averages = add(document, FVDG_CELL_DATA, "average", FVDG_FLOAT64, p->n_tiles);
  p->is_fv = add(document, FVDG_CELL_DATA, "is_fv", FVDG_UINT8, p->n_tiles);
  p->is_pinned = add(document, FVDG_CELL_DATA, "is_pinned", FVDG_UINT8, p->n_tiles);
  p->cells = add(document, FVDG_CELL_DATA, "cell", FVDG_INT64, p->n_tiles);
  p->regions = add(document, FVDG_CELL_DATA, "region", FVDG_INT32, p->n_tiles);
  p->connectivity = add(document, FVDG_CELLS, "connectivity", FVDG_INT32, p->n_entries);
  p->offsets = add(document, FVDG_CELLS, "offsets", FVDG_INT32, p->n_tiles);
  p->types = add(document, FVDG_CELLS, "types", FVDG_UINT8, p->n_tiles);
  FVDG_TRY(document->pool->status);
  return draw(p);
}

fvdg_status fvdg_document_add_picture(fvdg_document *document, const fvdg_solution *solution) {
  fvdg_context *context = document->pool->context;
  picture p = {.solution = solution,
               .mesh = solution->mesh,
               .linear = fvdg_lattice_create(solution->mesh->dim, 1),
               .full = fvdg_lattice_create(solution->mesh->dim, solution->space->degree),
               .corners = {.pool = document->pool},
               .nodes = {.pool = document->pool}};
  FVDG_TRY(fvdg_agree(context, draw(&p)));
  FVDG_TRY(find_place(&p, document));
  return fvdg_agree(context, fill(&p, document));
}
