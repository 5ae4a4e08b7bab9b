/* Names from files may be in any encoding, but JSON and cairo take only UTF-8. */
#ifndef FVDG_RUN_UTF8_H
#define FVDG_RUN_UTF8_H

/* Returns the length in bytes of the character that starts `text`, or 0 if that is not well-formed UTF-8. */
int utf8_length(const char *text);

#endif
