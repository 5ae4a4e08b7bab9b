#include "formula/token.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A symbol comes before any shorter one that it starts with. */
static const struct {
  const char *text;
  token_kind kind;
} symbols[] = {
    {"<=", TOKEN_COMPARISON}, {">=", TOKEN_COMPARISON}, {"==", TOKEN_COMPARISON}, {"!=", TOKEN_COMPARISON},
    {"<", TOKEN_COMPARISON},  {">", TOKEN_COMPARISON},  {"&&", TOKEN_LOGIC},      {"||", TOKEN_LOGIC},
    {"?", TOKEN_LOGIC},       {":", TOKEN_LOGIC},       {"+", TOKEN_ARITHMETIC},  {"-", TOKEN_ARITHMETIC},
    {"*", TOKEN_ARITHMETIC},  {"/", TOKEN_ARITHMETIC},  {"^", TOKEN_ARITHMETIC},  {"(", TOKEN_OPEN},
    {")", TOKEN_CLOSE},       {",", TOKEN_COMMA},       {"=", TOKEN_EQUALS},
};

static const char *skip_blanks(const char *text) {
  while (isspace((unsigned char)*text)) text++;
  return text;
}

static bool starts_name(char c) { return isalpha((unsigned char)c) || c == '_' || (unsigned char)c > 0x7F; }

static token read_name(const char *text) {
  int length = 1;
  while (starts_name(text[length]) || isdigit((unsigned char)text[length]) || text[length] == '.') length++;
  if (length == 2 && strncmp(text, "pi", 2) == 0) return (token){TOKEN_NUMBER, text, length, .number = M_PI};
  return (token){*skip_blanks(text + length) == '(' ? TOKEN_FUNCTION : TOKEN_NAME, text, .length = length};
}

/* The driver never leaves the "C" locale, so strtod takes a decimal point wherever it runs. */
static token read_number(const char *text) {
  char *end = NULL;
  const double number = strtod(text, &end);
  return (token){TOKEN_NUMBER, text, (int)(end - text), .number = number};
}

token token_read(const char *text) {
  text = skip_blanks(text);
  if (*text == '\0') return (token){TOKEN_END, text, .length = 0};
  if (starts_name(*text)) return read_name(text);
  if (isdigit((unsigned char)text[*text == '.'])) return read_number(text);
  const char *brace = *text == '{' ? strchr(text, '}') : NULL;
  if (brace) return (token){TOKEN_BRACED_NAME, text, .length = (int)(brace + 1 - text)};
  for (int i = 0; i < COUNT(symbols); i++) {
    const size_t length = strlen(symbols[i].text);
    if (strncmp(text, symbols[i].text, length) == 0) return (token){symbols[i].kind, text, .length = (int)length};
  }
  return (token){TOKEN_STRAY, text, .length = 1};
}

bool token_refuse(token word, formula_fault *fault, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(fault->reason, sizeof fault->reason, format, arguments);
  va_end(arguments);
  fault->at = word.text;
  return false;
}
