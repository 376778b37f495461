/* A table as text, also where the file is an Excel or OpenDocument workbook. GDAL reads a sheet,
 * and it becomes CSV with a line for each row, so that one parser serves both. */
#ifndef CLI_WORKBOOK_H
#define CLI_WORKBOOK_H

#include "parse/text.h"

bool is_workbook(const char *path);

typedef struct {
    const char *names; /* of sheets, as --points-layer gives them; may be NULL */
    /* Whether a sheet is a table of the kind that is wanted. It takes over the text. */
    bool (*suits)(text_reader text, const void *context);
    const void *context;
    bool was_named; /* is set if the sheet has one of `names` */
} sheet_choice;

/* Of a workbook, the sheet that is named, or else the only one that suits. */
text_reader table_text(const char *path, sheet_choice *choice);

#endif
