/* Which columns of a header, or fields of a layer, hold what. */
#ifndef CLI_COLUMNS_H
#define CLI_COLUMNS_H

#include "base/array.h"

#define NO_COLUMN SIZE_MAX
#define TWO_COLUMNS (SIZE_MAX - 1)

typedef struct {
    const char **names;
    size_t count;
} header;

/* The column with the first name in `wanted` that the header has. `wanted` is one name, or several
 * with commas between; it may be NULL. Gives TWO_COLUMNS if the name stands twice. */
size_t find_column(header row, const char *wanted);

/* For a file without a header: the column whose number, from 1, is `flag`, which may be NULL. */
size_t numbered_column(const char *flag);

typedef struct {
    size_t x, y;
    bool in_degrees; /* they are called longitude and latitude */
    size_t pairs;    /* how many pairs of the usual names the header has */
} position_columns;

/* By the usual names. With several pairs, one of them. */
position_columns find_position(header row);

/* The same for a row with both ends of a trip, such as from_x or `origin lon`, and for the columns
 * that name the ends. */
void find_ends(header row, position_columns ends[2], size_t names[2]);

/* Whether a column's name says that it holds names, as `Station.Name` and `fish_id` do. */
bool promises_names(const char *name);

/* Those of --keep. All zeros is none. */
typedef struct {
    size_array columns;
    buffer names; /* one after another, each with its NUL */
} kept_columns;

/* `list` may be NULL. Without names in the header, it has numbers. On failure, `fault` gets the
 * cause. */
bool find_kept(header row, const char *list, kept_columns *kept, buffer *fault);
kept_columns kept_copy(const kept_columns *kept);
void kept_free(kept_columns *kept);

#endif
