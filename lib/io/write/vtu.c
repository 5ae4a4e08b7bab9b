/* Writes a document as one VTU file, or as a PVTU file with one piece for each rank. */
#include "core/context.h"
#include "io/path.h"
#include "io/vtk.h"
#include "io/write/document.h"
#include "io/write/encoder.h"

/* The size and the tag of the MPI messages in which ranks send their columns to the writer. */
enum { MESSAGE_BYTES = 1 << 16, TAG = 7101 };

static const struct {
  const char *name;
  int64_t size;
} storages[] = {[FVDG_UINT8] = {"UInt8", 1},
                [FVDG_INT32] = {"Int32", 4},
                [FVDG_INT64] = {"Int64", 8},
                [FVDG_FLOAT64] = {"Float64", 8}};

static const char *const sections[FVDG_SECTION_COUNT] = {"FieldData", "PointData", "CellData", "Points", "Cells"};

/* One file, and the ranks whose columns go into it. The first of them writes. */
typedef struct grid_file {
  const fvdg_document *document;
  MPI_Comm comm;
  int rank, n_ranks;
  int64_t n_tuples[FVDG_MAX_COLUMNS];
  fvdg_output output;
  fvdg_encoder *encoder;
  char *message;
} grid_file;

void *fvdg_document_add(fvdg_document *document, fvdg_column column) {
  column.values =
      fvdg_pool_take(document->pool, column.n_tuples * column.components, (size_t)storages[column.storage].size);
  document->columns[document->n_columns++] = column;
  return column.values;
}

fvdg_status fvdg_document_require_room(const fvdg_document *document, int64_t n_entries) {
  if (n_entries <= INT32_MAX) return FVDG_OK;
  return FVDG_FAIL(document->pool->context, FVDG_ERROR_UNSUPPORTED,
                   "a VTU file holds %d indices at most, and this needs %lld; write \".pvtu\" from more ranks",
                   INT32_MAX, (long long)n_entries);
}

static int64_t tuple_size(const fvdg_column *column) { return column->components * storages[column->storage].size; }

/* Returns the length of the UTF-8 sequence that starts the text, or 0 if it is not a printable character that XML
   allows. The leading ones of the first byte give the length, and least[length] is the lowest code that may have that
   length. XML excludes the surrogates of UTF-16, and the codes FFFE and FFFF. */
static size_t character_length(const unsigned char *text) {
  static const uint32_t least[] = {0, 0x20, 0x80, 0x800, 0x10000};
  size_t length = 0;
  while (length < 5 && (text[0] & (0x80U >> length)) != 0) length++;
  if (length == 0) return text[0] >= least[1];
  if (length == 1 || length == 5) return 0;
  uint32_t code = text[0] & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3FU);
  }
  const bool excluded = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
  return code < least[length] || excluded ? 0 : length;
}

static bool fits_xml(const char *text) {
  while (character_length((const unsigned char *)text) > 0) text += character_length((const unsigned char *)text);
  return *text == '\0';
}

/* Writes an attribute's value. In a name, %XX stands for '%', for the bytes that XML cannot carry, and for its markup,
   which VTK would not escape on saving the data again. */
static void write_escaped(fvdg_output *output, const char *text, bool is_name) {
  for (const unsigned char *at = (const unsigned char *)text; *at != '\0';) {
    const size_t length = character_length(at);
    if (length == 0 || (is_name && strchr("%<>&\"", *at)))
      FVDG_PRINT(output, "%%%02X", (unsigned)*at);
    else if (strchr("<>&\"", *at))
      FVDG_PRINT(output, "&#%d;", *at);
    else
      fvdg_output_write(output, at, length);
    at += length > 0 ? length : 1;
  }
}

static void write_head(fvdg_output *output, const char *type) {
  FVDG_PRINT(output,
             "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\" "
             "compressor=\"vtkZLibDataCompressor\">\n<%s>\n",
             type, fvdg_host_is_big_endian() ? "BigEndian" : "LittleEndian", type);
}

static void write_number(fvdg_output *output, const char *prefix, const char *name, int32_t value) {
  FVDG_PRINT(output, "  <DataArray type=\"Int32\" Name=\"%s", prefix);
  write_escaped(output, name, true);
  FVDG_PRINT(output, "\" NumberOfTuples=\"1\" format=\"ascii\">%d</DataArray>\n", value);
}

static void write_names(fvdg_output *output, const char *prefix, const fvdg_names *names) {
  for (int32_t i = 0; i < names->count; i++) {
    write_number(output, prefix, names->items[i], i);
    if (i < names->n_aliases && *names->aliases[i]) write_number(output, FVDG_ALIAS_PREFIX, names->aliases[i], i);
  }
}

static void write_attributes(fvdg_output *output, const char *element, const fvdg_column *column) {
  FVDG_PRINT(output, "  <%s type=\"%s\" Name=\"%s%s\"", element, storages[column->storage].name, column->prefix,
             column->name);
  if (column->components > 1) FVDG_PRINT(output, " NumberOfComponents=\"%d\"", column->components);
}

static int message_size(int64_t left) { return (int)(left < MESSAGE_BYTES ? left : MESSAGE_BYTES); }

/* The sends are synchronous, so that the writer holds one message at a time however many ranks there are. */
static void send_values(const grid_file *file, const fvdg_column *column) {
  const int64_t bytes = column->n_tuples * tuple_size(column);
  MPI_Ssend(&bytes, 1, MPI_INT64_T, 0, TAG, file->comm);
  for (int64_t done = 0; done < bytes; done += MESSAGE_BYTES)
    MPI_Ssend((const char *)column->values + done, message_size(bytes - done), MPI_BYTE, 0, TAG, file->comm);
}

static void receive_values(const grid_file *file, int rank) {
  int64_t bytes = 0;
  MPI_Recv(&bytes, 1, MPI_INT64_T, rank, TAG, file->comm, MPI_STATUS_IGNORE);
  for (int64_t done = 0; done < bytes; done += MESSAGE_BYTES) {
    MPI_Recv(file->message, MESSAGE_BYTES, MPI_BYTE, rank, TAG, file->comm, MPI_STATUS_IGNORE);
    fvdg_encoder_put(file->encoder, file->message, (size_t)message_size(bytes - done));
  }
}

static void write_values(const grid_file *file, const fvdg_column *column, int64_t n_tuples) {
  fvdg_encoder_begin(file->encoder, n_tuples * tuple_size(column));
  fvdg_encoder_put(file->encoder, column->values, (size_t)(column->n_tuples * tuple_size(column)));
  for (int rank = 1; rank < file->n_ranks; rank++) receive_values(file, rank);
  fvdg_encoder_end(file->encoder);
}

static void write_columns(grid_file *file, fvdg_section section) {
  fvdg_output *output = &file->output;
  for (int i = 0; i < file->document->n_columns; i++) {
    const fvdg_column *column = &file->document->columns[i];
    const int64_t n_tuples = file->n_tuples[i];
    if (column->section != section) continue;
    write_attributes(output, "DataArray", column);
    if (section == FVDG_FIELD_DATA) FVDG_PRINT(output, " NumberOfTuples=\"%lld\"", (long long)n_tuples);
    FVDG_PRINT(output, " format=\"%s\">\n", n_tuples > 0 ? "binary" : "ascii");
    if (n_tuples > 0 && file->rank == 0) write_values(file, column, n_tuples);
    if (n_tuples > 0 && file->rank > 0) send_values(file, column);
    fvdg_output_text(output, "\n  </DataArray>\n");
  }
}

/* Returns the index of a section's first column, or -1. */
static int first_column(const fvdg_document *document, fvdg_section section) {
  for (int i = 0; i < document->n_columns; i++) {
    if (document->columns[i].section == section) return i;
  }
  return -1;
}

/* If the first point data is a field, and not the numbers of the vertices, it is marked as what a viewer should show
   first. */
static void open_section(fvdg_output *output, const fvdg_document *document, const char *prefix, fvdg_section section) {
  const int first = first_column(document, section);
  FVDG_PRINT(output, "<%s%s", prefix, sections[section]);
  if (section == FVDG_POINT_DATA && first >= 0 && document->columns[first].storage == FVDG_FLOAT64)
    FVDG_PRINT(output, " Scalars=\"%s\"", document->columns[first].name);
  fvdg_output_text(output, ">\n");
}

static void write_grid(grid_file *file) {
  const fvdg_document *document = file->document;
  fvdg_output *output = &file->output;
  write_head(output, "UnstructuredGrid");
  fvdg_output_text(output, "<FieldData>\n");
  write_number(output, "", FVDG_FORMAT_ARRAY,
               fvdg_has_traits(&document->mesh->traits) ? FVDG_FORMAT_WITH_TRAITS : FVDG_PLAIN_FORMAT);
  write_names(output, FVDG_BOUNDARY_PREFIX, &document->mesh->boundaries);
  write_names(output, FVDG_REGION_PREFIX, &document->mesh->regions);
  write_columns(file, FVDG_FIELD_DATA);
  FVDG_PRINT(output, "</FieldData>\n<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
             (long long)file->n_tuples[first_column(document, FVDG_POINTS)],
             (long long)file->n_tuples[first_column(document, FVDG_CELL_DATA)]);
  for (fvdg_section section = FVDG_POINT_DATA; section < FVDG_SECTION_COUNT; section++) {
    open_section(output, document, "", section);
    write_columns(file, section);
    FVDG_PRINT(output, "</%s>\n", sections[section]);
  }
  fvdg_output_text(output, "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/* "flow.pvtu" has the pieces "flow_0.vtu", "flow_1.vtu" and so on. */
static void name_piece(const char *path, int rank, char *piece, size_t size) {
  fvdg_format(piece, size, "%.*s_%d.vtu", (int)(fvdg_path_extension(path) - path), path, rank);
}

static fvdg_status write_index(const fvdg_document *document, const char *path, char *piece, size_t size,
                               fvdg_output *output) {
  if (!fits_xml(fvdg_path_name(path)))
    return FVDG_FAIL(document->pool->context, FVDG_ERROR_ARGUMENT,
                     "cannot write \"%s\": a PVTU file lists its pieces in XML, so name it in printable UTF-8", path);
  FVDG_TRY(fvdg_output_open(document->pool, path, output));
  write_head(output, "PUnstructuredGrid");
  for (fvdg_section section = FVDG_POINT_DATA; section < FVDG_CELLS; section++) {
    open_section(output, document, "P", section);
    for (int i = 0; i < document->n_columns; i++) {
      if (document->columns[i].section != section) continue;
      write_attributes(output, "PDataArray", &document->columns[i]);
      fvdg_output_text(output, "/>\n");
    }
    FVDG_PRINT(output, "</P%s>\n", sections[section]);
  }
  for (int rank = 0; rank < document->pool->context->n_ranks; rank++) {
    name_piece(fvdg_path_name(path), rank, piece, size);
    fvdg_output_text(output, "<Piece Source=\"");
    write_escaped(output, piece, false);
    fvdg_output_text(output, "\"/>\n");
  }
  fvdg_output_text(output, "</PUnstructuredGrid>\n</VTKFile>\n");
  return fvdg_output_close(output);
}

/* Collective over the file's ranks, but fails on the writer alone. */
static fvdg_status open_grid(grid_file *file, const char *path) {
  const fvdg_document *document = file->document;
  MPI_Comm_rank(file->comm, &file->rank);
  MPI_Comm_size(file->comm, &file->n_ranks);
  for (int i = 0; i < document->n_columns; i++) file->n_tuples[i] = document->columns[i].n_tuples;
  MPI_Allreduce(MPI_IN_PLACE, file->n_tuples, document->n_columns, MPI_INT64_T, MPI_SUM, file->comm);
  if (file->rank > 0) return FVDG_OK;

  int64_t max_bytes = 0;
  for (int i = 0; i < document->n_columns; i++) {
    const int64_t bytes = file->n_tuples[i] * tuple_size(&document->columns[i]);
    if (bytes > max_bytes) max_bytes = bytes;
  }
  file->message = FVDG_TAKE(document->pool, char, file->n_ranks > 1 ? MESSAGE_BYTES : 0);
  FVDG_TRY(fvdg_encoder_create(document->pool, &file->output, max_bytes, &file->encoder));
  return fvdg_output_open(document->pool, path, &file->output);
}

/* No file takes its name before all are whole, and the PVTU file that lists the pieces takes its name last. */
fvdg_status fvdg_document_save(const fvdg_document *document, const char *path) {
  fvdg_status status = FVDG_OK;
  fvdg_context *context = document->pool->context;
  grid_file file = {.document = document, .comm = document->in_pieces ? MPI_COMM_SELF : context->comm};
  fvdg_output index = {0};
  const size_t size = strlen(path) + sizeof "_2147483647.vtu";
  char *piece = FVDG_TAKE(document->pool, char, (int64_t)size);
  FVDG_CHECK(fvdg_agree(context, document->pool->status));
  if (document->in_pieces) {
    FVDG_CHECK(fvdg_agree(context, context->rank == 0 ? write_index(document, path, piece, size, &index) : FVDG_OK));
    name_piece(path, context->rank, piece, size);
  }
  FVDG_CHECK(fvdg_agree(context, open_grid(&file, document->in_pieces ? piece : path)));
  write_grid(&file);
  FVDG_CHECK(fvdg_agree(context, fvdg_output_close(&file.output)));
  FVDG_CHECK(fvdg_agree(context, fvdg_output_commit(&file.output)));
  FVDG_CHECK(fvdg_agree(context, fvdg_output_commit(&index)));
done:
  fvdg_output_discard(&file.output);
  fvdg_output_discard(&index);
  return status;
}
