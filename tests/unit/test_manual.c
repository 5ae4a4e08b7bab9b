/* The C code in the manual is compiled because it is quoted from the examples: each block follows a link to one. */
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TEXT = 1 << 16 };

/* Reads a file of the project, without the indentation of its lines. */
static void read_unindented(const char *folder, const char *name, int name_length, char *text) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s/%.*s", FVDG_SOURCE_DIR, folder, name_length, name);
  FILE *file = fopen(path, "r");
  size_t n = 0;
  if (!file) fail_msg("cannot open %s", path);
  for (int c = 0; file && n + 1 < MAX_TEXT && (c = fgetc(file)) != EOF;) {
    if (c != ' ' || (n > 0 && text[n - 1] != '\n')) text[n++] = (char)c;
  }
  text[n] = '\0';
  if (file) fclose(file);
}

static const char *last_before(const char *text, const char *end, const char *words) {
  const char *last = NULL;
  for (const char *at = strstr(text, words); at && at < end; at = strstr(at + 1, words)) last = at;
  return last;
}

static void check_page(const char *name) {
  static const char opening[] = "```c\n", link[] = "(../examples/";
  static char page[MAX_TEXT], example[MAX_TEXT];
  int n_blocks = 0;
  read_unindented("docs", name, (int)strlen(name), page);
  for (char *block = strstr(page, opening); block; block = strstr(block, opening), n_blocks++) {
    const char *source = last_before(page, block, link);
    block += strlen(opening);
    char *end = strstr(block, "```");
    if (!source || !end) {
      fail_msg("%s has a block that is not closed, or follows no link to an example", name);
      return;
    }
    source += strlen(link);
    read_unindented("examples", source, (int)strcspn(source, ")"), example);
    *end = '\0';
    if (!strstr(example, block)) fail_msg("%s quotes what its example does not hold:\n%s", name, block);
    *end = '`';
  }
  assert_true(n_blocks > 0);
}

static void manual_quotes_the_examples_as_they_are(void **state) {
  (void)state;
  check_page("tutorial.md");
  check_page("embedding.md");
  check_page("problems.md");
  check_page("time.md");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(manual_quotes_the_examples_as_they_are),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
