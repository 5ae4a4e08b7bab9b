/* Bringing a file into memory as UTF-8. */
#include "io/map.h"
#include "io/path.h"
#include "io/read/scanner.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_READ = 1 << 30 };

static fvdg_status read_all(int descriptor, fvdg_scanner *scanner) {
  fvdg_context *context = scanner->pool->context;
  struct stat about;
  if (fstat(descriptor, &about) != 0) return fvdg_path_fail(context, "read", scanner->path, errno);
  if (!S_ISREG(about.st_mode))
    return FVDG_FAIL(context, FVDG_ERROR_FILE, "cannot read \"%s\": it is %s", scanner->path,
                     S_ISDIR(about.st_mode) ? "a directory" : "not a regular file");
  const uint64_t identity[] = {about.st_dev, about.st_ino};
  scanner->identity = fvdg_hash(identity, sizeof identity);
  scanner->text = FVDG_TAKE(scanner->pool, char, about.st_size + 1);
  FVDG_TRY(scanner->pool->status);
  while (scanner->size < about.st_size) {
    const int64_t left = about.st_size - scanner->size;
    const ssize_t got = read(descriptor, scanner->text + scanner->size, (size_t)(left < MAX_READ ? left : MAX_READ));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) return fvdg_path_fail(context, "read", scanner->path, errno);
    if (got > 0) scanner->size += got;
  }
  return FVDG_OK;
}

static int64_t put_utf8(uint32_t code, char *text) {
  static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
  const int n_more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text[0] = (char)(lead[n_more] | code >> (6 * n_more));
  for (int i = 1; i <= n_more; i++) text[i] = (char)(0x80 | ((code >> (6 * (n_more - i))) & 0x3F));
  return n_more + 1;
}

static uint32_t utf16_unit(const fvdg_scanner *scanner, int64_t at) {
  const unsigned char *bytes = (const unsigned char *)scanner->text;
  const int high = bytes[0] == 0xFF;
  return at + 1 < scanner->size ? (uint32_t)bytes[at + high] << 8 | bytes[at + 1 - high] : 0;
}

static fvdg_status convert_utf16(fvdg_scanner *scanner) {
  char *text = FVDG_TAKE(scanner->pool, char, scanner->size / 2 * 3 + 1);
  FVDG_TRY(scanner->pool->status);
  int64_t size = 0;
  for (int64_t at = 2; at + 1 < scanner->size; at += 2) {
    uint32_t code = utf16_unit(scanner, at);
    const uint32_t next = utf16_unit(scanner, at + 2);
    if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
      code = 0x10000 + ((code & 0x3FF) << 10 | (next & 0x3FF));
      at += 2;
    }
    size += put_utf8(code, text + size);
  }
  fvdg_pool_release(scanner->pool, scanner->text);
  scanner->text = text;
  scanner->size = size;
  scanner->from_utf16 = true;
  return FVDG_OK;
}

fvdg_status fvdg_scanner_load(fvdg_pool *pool, const char *path, fvdg_scanner *scanner) {
  *scanner = (fvdg_scanner){.pool = pool, .path = path};
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC); /* a pipe would wait for a writer */
  if (descriptor < 0) return fvdg_path_fail(pool->context, "read", path, errno);
  const fvdg_status status = read_all(descriptor, scanner);
  close(descriptor);
  FVDG_TRY(status);
  if (fvdg_scan_sees(scanner, "\xFF\xFE") || fvdg_scan_sees(scanner, "\xFE\xFF")) FVDG_TRY(convert_utf16(scanner));
  while (fvdg_scan_more(scanner) && fvdg_scan_sees(scanner, "\xEF\xBB\xBF")) scanner->at += 3;
  return FVDG_OK;
}
