/* What the user of a solution should know: at most one sentence for each code. */
#ifndef FVDG_CORE_NOTICES_H
#define FVDG_CORE_NOTICES_H

#include "core/status.h"

enum { FVDG_NOTICE_CODES = FVDG_NOTICE_DATA_BALANCED + 1, FVDG_NOTICE_SIZE = 640 };

/* Start one zeroed. A code without a notice has an empty sentence. */
typedef struct fvdg_notices {
  char sentence[FVDG_NOTICE_CODES][FVDG_NOTICE_SIZE];
} fvdg_notices;

/* Sets the sentence of a code, as by printf. Every rank must give the same. */
#define FVDG_NOTIFY(notices, code, ...) ((void)fvdg_format((notices)->sentence[code], FVDG_NOTICE_SIZE, __VA_ARGS__))

/* Returns the code of notice number `index`, counting only the notices that are set; or FVDG_NOTICE_NONE. */
static inline fvdg_notice fvdg_notices_at(const fvdg_notices *notices, int index) {
  for (int code = FVDG_NOTICE_NONE + 1; code < FVDG_NOTICE_CODES; code++) {
    if (notices->sentence[code][0] != '\0' && index-- == 0) return (fvdg_notice)code;
  }
  return FVDG_NOTICE_NONE;
}

#endif
