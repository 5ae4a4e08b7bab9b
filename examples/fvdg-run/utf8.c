#include "utf8.h"

#include <stdbool.h>
#include <stdint.h>

int utf8_length(const char *text) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  int length = 0; /* the first byte's leading ones */
  while (bytes[0] & (0x80U >> length)) length++;
  if (length == 0) return 1;
  if (length == 1 || length > 4) return 0;

  uint32_t code = bytes[0] & (0x7FU >> length);
  for (int i = 1; i < length; i++) {
    if ((bytes[i] & 0xC0U) != 0x80U) return 0;
    code = code << 6 | (bytes[i] & 0x3FU);
  }
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}
