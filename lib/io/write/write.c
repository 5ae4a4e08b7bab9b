/* The public calls that write VTU and PVTU. */
#include "core/context.h"
#include "io/path.h"
#include "io/write/document.h"

#include <strings.h>

static fvdg_status choose_layout(fvdg_context *context, const char *path, bool *in_pieces) {
  const char *extension = fvdg_path_extension(path);
  *in_pieces = strcasecmp(extension, ".pvtu") == 0;
  if (*in_pieces || extension[0] == '\0' || strcasecmp(extension, ".vtu") == 0) return FVDG_OK;
  return FVDG_FAIL(context, FVDG_ERROR_ARGUMENT,
                   "cannot write \"%s\": end the name in \".vtu\" for one file, or \".pvtu\" for a piece a rank", path);
}

static fvdg_status write_grid(const fvdg_mesh *mesh, const fvdg_solution *solution, const char *path) {
  fvdg_status status = FVDG_OK;
  fvdg_context *context = mesh->base.context;
  fvdg_pool pool = {.context = context};
  fvdg_document document = {.pool = &pool, .mesh = mesh};
  FVDG_CHECK(fvdg_agree(context, choose_layout(context, path, &document.in_pieces)));
  if (fvdg_count(context, document.in_pieces) % context->n_ranks != 0)
    FVDG_CHECK(FVDG_FAIL(context, FVDG_ERROR_ARGUMENT, "cannot write \"%s\": the ranks gave different paths", path));
  FVDG_CHECK(fvdg_document_add_mesh(&document, !solution));
  if (solution) FVDG_CHECK(fvdg_document_add_picture(&document, solution));
  FVDG_CHECK(fvdg_document_save(&document, path));
done:
  fvdg_pool_free(&pool);
  return status;
}

fvdg_status fvdg_mesh_write(const fvdg_mesh *mesh, const char *path) {
  FVDG_REQUIRE(NULL, mesh);
  FVDG_REQUIRE_ALL(mesh->base.context, path);
  return write_grid(mesh, NULL, path);
}

fvdg_status fvdg_solution_write(const fvdg_solution *solution, const char *path) {
  FVDG_REQUIRE(NULL, solution);
  FVDG_REQUIRE_ALL(solution->base.context, path);
  return write_grid(solution->mesh, solution, path);
}
