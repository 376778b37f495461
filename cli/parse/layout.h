/* Which columns of a sheet hold what: by its header, or without one by their number. */
#ifndef CLI_LAYOUT_H
#define CLI_LAYOUT_H

#include "parse/sheet.h"

/* On success the reader has the shape of the rows, and is above the first in its sample. */
bool find_layout(sheet *table);

#endif
