/* Which columns of a header, or fields of a layer, hold what. */
#ifndef CLI_COLUMNS_H
#define CLI_COLUMNS_H

#include "parse/csv.h"

#define NO_COLUMN SIZE_MAX
#define TWO_COLUMNS (SIZE_MAX - 1)

typedef struct {
    const char **names;
    size_t count;
} header;

/* The reader's record, while it lasts. The caller frees `names`. */
header header_of(const csv_reader *csv);

/* The column with the first name in `wanted` that the header has. `wanted` is one name, or several
 * with commas between; it may be NULL. Gives TWO_COLUMNS if the name stands twice. */
size_t find_column(header row, const char *wanted);

typedef struct {
    size_t x, y;
    bool in_degrees; /* they are called longitude and latitude */
    size_t pairs;    /* how many pairs of the usual names the header has */
} position_columns;

/* By the usual names. With several pairs, one of them. */
position_columns find_position(header row);

#endif
