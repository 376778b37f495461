/* Saved regions: the library's file, with the coordinates in its texts. See docs/format.md. */
#ifndef CLI_SAVED_H
#define CLI_SAVED_H

#include "gis/water.h"
#include "parse/text.h"

/* By the file's name, or else its first bytes, which stay to be read. */
bool is_saved_region(const char *path, text_reader *file);

/* Reads the region in the first file, and closes `file`. */
water saved_read(text_reader *file, const settings *given);

void saved_write(const water *lake, pn_writer write, void *context);

#endif
