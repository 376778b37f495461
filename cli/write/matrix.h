/* A matrix of distances, measured and written a block of rows at a time. */
#ifndef CLI_MATRIX_H
#define CLI_MATRIX_H

#include "write/table.h"

/* With --wide, the table has a row for each of `from`: its name, and a distance for each of `to`.
 * Otherwise it has a row for each pair: two names, the distance, and maybe how far each moved. */
void write_matrix(table *results, water *lake, const point_list *from, const point_list *to,
                  const settings *given);

#endif
