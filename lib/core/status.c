#include "core/context.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local char last_message[FVDG_MESSAGE_SIZE];

/* Switches this thread alone to the C locale, and returns the one to switch back to. */
static locale_t enter_c_locale(void) {
  static _Thread_local locale_t c_locale;
  if (!c_locale) c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  return uselocale(c_locale);
}

__attribute__((format(printf, 3, 0))) static int format_list(char *text, size_t size, const char *format,
                                                             va_list arguments) {
  locale_t host = enter_c_locale();
  const int length = vsnprintf(text, size, format, arguments);
  uselocale(host);
  return length;
}

int fvdg_format(char *text, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = format_list(text, size, format, arguments);
  va_end(arguments);
  return length;
}

double fvdg_parse_double(const char *text, char **end) {
  locale_t host = enter_c_locale();
  const double value = strtod(text, end);
  uselocale(host);
  return value;
}

void fvdg_set_message(fvdg_context *context, const char *format, ...) {
  char text[FVDG_MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  format_list(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(last_message, text, sizeof text);
  if (context) memcpy(context->message, text, sizeof text);
}

const char *fvdg_context_message(const fvdg_context *context) { return context ? context->message : last_message; }

fvdg_status fvdg_first_failure(fvdg_context *context, fvdg_status status) {
  if (context->n_ranks == 1) return status;
  int first = status == FVDG_OK ? context->n_ranks : context->rank;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, context->comm);
  if (first == context->n_ranks) return FVDG_OK;

  int code = (int)status;
  MPI_Bcast(&code, 1, MPI_INT, first, context->comm);
  MPI_Bcast(context->message, FVDG_MESSAGE_SIZE, MPI_CHAR, first, context->comm);
  memcpy(last_message, context->message, sizeof last_message);
  return (fvdg_status)code;
}

const char *fvdg_status_name(fvdg_status status) {
  switch (status) {
  case FVDG_OK: return "FVDG_OK";
  case FVDG_ERROR_ARGUMENT: return "FVDG_ERROR_ARGUMENT";
  case FVDG_ERROR_MEMORY: return "FVDG_ERROR_MEMORY";
  case FVDG_ERROR_CALLBACK: return "FVDG_ERROR_CALLBACK";
  case FVDG_ERROR_MESH: return "FVDG_ERROR_MESH";
  case FVDG_ERROR_PROBLEM: return "FVDG_ERROR_PROBLEM";
  case FVDG_ERROR_FILE: return "FVDG_ERROR_FILE";
  case FVDG_ERROR_FORMAT: return "FVDG_ERROR_FORMAT";
  case FVDG_ERROR_CONVERGENCE: return "FVDG_ERROR_CONVERGENCE";
  case FVDG_ERROR_BOUNDS: return "FVDG_ERROR_BOUNDS";
  case FVDG_ERROR_UNSUPPORTED: return "FVDG_ERROR_UNSUPPORTED";
  case FVDG_ERROR_DEPENDENCY: return "FVDG_ERROR_DEPENDENCY";
  }
  return "unknown status";
}
