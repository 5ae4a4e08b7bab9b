#include "text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void text_list_add(text_list *self, const char *format, ...) {
  char item[sizeof self->text];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(item, sizeof item, format, arguments);
  va_end(arguments);

  const size_t used = strlen(self->text), room = sizeof self->text - used;
  if (snprintf(self->text + used, room, "%s%s", used > 0 ? ", " : "", item) >= (int)room)
    memcpy(self->text + sizeof self->text - sizeof "...", "...", sizeof "...");
}

bool text_equals(const char *text, size_t length, const char *word) {
  return strlen(word) == length && strncmp(text, word, length) == 0;
}
