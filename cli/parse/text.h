/* Lines of a text file, as UTF-8, however the file was saved: UTF-8, UTF-16 or Windows-1252, with
 * or without a byte-order mark, and with LF, CRLF or CR. It holds one line at a time, and never
 * waits for more input than that line, so it can serve a conversation over a pipe. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include "base/array.h"

enum { TEXT_MAX_LINE = 1 << 20 };

/* Stands for a line end within a cell of a workbook, so that its rows are lines. */
#define TEXT_FOLD "\x1e"

typedef enum {
    TEXT_LINE,
    TEXT_BAD_LINE, /* `fault` says why; `line` holds its start, and reading can go on */
    TEXT_END,
    TEXT_FAILED /* `fault` says why */
} text_result;

typedef enum {
    ENCODING_UNSEEN,
    ENCODING_ASCII, /* so far */
    ENCODING_UTF8,
    ENCODING_WINDOWS_1252,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG
} text_encoding;

typedef struct {
    buffer line; /* the caller may change its bytes */
    size_t line_number;
    const char *fault;
    text_encoding encoding;
    bool continues; /* the line goes on in the next piece */

    /* The caller may set these. */
    size_t max_line;
    bool in_pieces; /* long lines may come in several pieces */
    bool has_folded_lines;
    void (*before_waiting)(void *); /* hears when input has run dry */
    void *context;

    int descriptor; /* -1 for memory */
    const unsigned char *next, *end;
    unsigned char *block;
    size_t bytes_read, file_size;
    bool after_return, ended, failed;
} text_reader;

/* "-" is standard input. Fails if the file cannot be opened. */
text_reader text_open(const char *path);
text_reader text_from_memory(const void *bytes, size_t count);
text_reader text_from_buffer(buffer bytes); /* which it takes over */
void text_close(text_reader *text);

text_result text_next(text_reader *text);

/* A whole file, with LF after each line. Fails on what is not text, calling it `format`. */
buffer text_read_all(const char *path, const char *format);

/* The same for a file that is open, which it closes. */
buffer text_read_rest(text_reader text, const char *path, const char *format);

/* For a file that may be no text. The first takes nothing from it. The second gives up to `count`
 * bytes as they are, and returns how many: 0 at the end, or SIZE_MAX with a `fault`. */
bool text_starts_with(text_reader *text, const char *start);
size_t text_read_bytes(text_reader *text, void *bytes, size_t count);

/* The share of the file that has been read, or -1 if its size is unknown. */
double text_fraction(const text_reader *text);

/* What to call `path` in a message. */
const char *text_name(const char *path);

/* Says so if the encoding was a guess. */
void note_encoding(const char *path, text_encoding encoding);

bool is_utf8(const char *bytes, size_t count);
void buffer_add_windows_1252(buffer *text, const char *bytes, size_t count);

#endif
