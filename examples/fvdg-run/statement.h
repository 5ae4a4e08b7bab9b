/* The flags whose text is NAME=VALUE, or one of the two. */
#ifndef FVDG_RUN_STATEMENT_H
#define FVDG_RUN_STATEMENT_H

#include <fvdg/fvdg.h>

#include <stdbool.h>

typedef enum statement_role { ROLE_COEFFICIENT, ROLE_CONDITION, ROLE_TAG, ROLE_KINETICS } statement_role;

/* A flag that gives a coefficient, a boundary condition, a tag or the kinetics. Its text may hold the names of
   boundaries, regions and fields, so it is read in full only once the mesh is known. */
typedef struct statement {
  const char *flag, *text;
  const char *takes; /* for the refusal of a bad value */
  int least, most;   /* the number of values; none means a value of 0, and a text that is all name */
  bool not_negative; /* of the first value */
  statement_role role;
  fvdg_coefficient which;  /* of a coefficient */
  fvdg_boundary_kind kind; /* of a condition */
} statement;

/* Splits the text. `name`, for the caller to free whether or not this succeeds, is null for the whole domain or for
   every other face. `value` is null if the flag takes none. Collective. */
bool statement_split(const statement *self, const fvdg_mesh *mesh, char **name, const char **value);

/* Says what the flag takes, and returns false. */
bool statement_refuse(const statement *self);

#endif
