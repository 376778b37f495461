#include "parse/text.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK_SIZE = 1 << 16 };

const char *text_name(const char *path) { return strcmp(path, "-") == 0 ? "standard input" : path; }

void note_encoding(const char *path, text_encoding encoding) {
    if (encoding == ENCODING_WINDOWS_1252) {
        note("%s is not UTF-8, and was read as Windows-1252", path);
    }
}

text_reader text_open(const char *path) {
    int descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        fail("cannot open %s: %s%s", text_name(path), strerror(errno),
             strstr(path, "://") ? " (only local files are read)" : "");
    }
    if (S_ISDIR(status.st_mode)) {
        fail("cannot open %s: it is a folder", text_name(path));
    }
    text_reader text = {.max_line = TEXT_MAX_LINE, .descriptor = descriptor};
    text.next = text.end = text.block = ALLOCATE(unsigned char, BLOCK_SIZE);
    text.file_size = S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    return text;
}

text_reader text_from_memory(const void *bytes, size_t count) {
    const unsigned char *start = count ? bytes : "";
    return (text_reader){.max_line = TEXT_MAX_LINE,
                         .descriptor = -1,
                         .next = start,
                         .end = start + count,
                         .ended = true};
}

text_reader text_from_buffer(buffer bytes) {
    text_reader text = text_from_memory(bytes.items, bytes.count);
    text.block = (unsigned char *)bytes.items;
    return text;
}

void text_close(text_reader *text) {
    if (text->descriptor >= 0) {
        close(text->descriptor);
    }
    free(text->block);
    free(text->line.items);
}

double text_fraction(const text_reader *text) {
    return text->file_size ? (double)text->bytes_read / (double)text->file_size : -1;
}

/* Whether `count` more bytes are there, reading if need be. */
static bool has_bytes(text_reader *text, size_t count) {
    while ((size_t)(text->end - text->next) < count) {
        if (text->ended) {
            return false;
        }
        if (text->before_waiting) {
            text->before_waiting(text->context);
        }
        size_t kept = (size_t)(text->end - text->next);
        memmove(text->block, text->next, kept);
        ssize_t got = read(text->descriptor, text->block + kept, BLOCK_SIZE - kept);
        if (got < 0 && errno != EINTR) {
            text->failed = true;
            text->fault = strerror(errno);
        }
        size_t added = got > 0 ? (size_t)got : 0;
        text->ended = got == 0 || text->failed;
        text->bytes_read += added;
        text->next = text->block;
        text->end = text->block + kept + added;
    }
    return true;
}

bool text_starts_with(text_reader *text, const char *start) {
    return has_bytes(text, strlen(start)) && memcmp(text->next, start, strlen(start)) == 0;
}

size_t text_read_bytes(text_reader *text, void *bytes, size_t count) {
    size_t held = (size_t)(text->end - text->next);
    if (held > 0) {
        count = count < held ? count : held;
        memcpy(bytes, text->next, count);
        text->next += count;
        return count;
    }
    while (!text->ended) { /* past the block, to spare a copy */
        ssize_t got = read(text->descriptor, bytes, count);
        if (got > 0) {
            text->bytes_read += (size_t)got;
            return (size_t)got;
        }
        text->failed = got < 0 && errno != EINTR;
        text->fault = text->failed ? strerror(errno) : NULL;
        text->ended = got == 0 || text->failed;
    }
    return text->failed ? SIZE_MAX : 0;
}

static bool take_mark(text_reader *text, const char *mark, size_t length) {
    if (*text->next != (unsigned char)*mark || !has_bytes(text, length) ||
        memcmp(text->next, mark, length) != 0) {
        return false;
    }
    text->next += length;
    return true;
}

static text_encoding detect_encoding(text_reader *text) {
    if (!has_bytes(text, 2)) {
        return ENCODING_ASCII;
    }
    if (take_mark(text, "\xff\xfe\0\0", 4) || take_mark(text, "\0\0\xfe\xff", 4)) {
        text->failed = true;
        text->fault = "the file is UTF-32; save it as UTF-8";
        return ENCODING_UTF8;
    }
    if (take_mark(text, "\xef\xbb\xbf", 3)) {
        return ENCODING_UTF8;
    }
    if (take_mark(text, "\xff\xfe", 2) || (text->next[0] && !text->next[1])) {
        return ENCODING_UTF16_LITTLE;
    }
    if (take_mark(text, "\xfe\xff", 2) || (!text->next[0] && text->next[1])) {
        return ENCODING_UTF16_BIG;
    }
    return ENCODING_ASCII;
}

static void add_code_point(buffer *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    buffer_add_char(text, (char)(leads[tail] | code >> (6 * tail)));
    while (tail-- > 0) {
        buffer_add_char(text, (char)(0x80 | ((code >> (6 * tail)) & 0x3f)));
    }
}

bool is_utf8(const char *bytes, size_t count) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    for (size_t i = 0; i < count;) {
        uint32_t code = (unsigned char)bytes[i++];
        if (code < 0x80) {
            continue;
        }
        size_t tail = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : 1;
        if (code < 0xc0 || code > 0xf4 || count - i < tail) {
            return false;
        }
        code &= 0x3fU >> tail;
        for (size_t end = i + tail; i < end; i++) {
            if (((unsigned char)bytes[i] & 0xc0) != 0x80) {
                return false;
            }
            code = code << 6 | ((unsigned char)bytes[i] & 0x3f);
        }
        if (code < smallest[tail] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
            return false;
        }
    }
    return true;
}

void buffer_add_windows_1252(buffer *text, const char *bytes, size_t count) {
    static const uint16_t from_0x80[] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    for (size_t i = 0; i < count; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        add_code_point(text, byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte);
    }
}

/* Whether it has an accented Latin letter as UTF-8 writes it. As Windows-1252, that is no word. */
static bool has_utf8_accent(const char *line) {
    for (const char *c = line; (c = strchr(c, '\xc3')) != NULL; c++) {
        if (((unsigned char)c[1] & 0xc0) == 0x80) {
            return true;
        }
    }
    return false;
}

/* The first line that is not ASCII decides between UTF-8 and Windows-1252. */
static void decode_bytes(text_reader *text) {
    buffer raw = text->line;
    text_encoding seen = is_utf8(raw.items, raw.count) ? ENCODING_UTF8 : ENCODING_WINDOWS_1252;
    if (text->encoding == ENCODING_ASCII) {
        text->encoding = seen;
    }
    if (seen != text->encoding || (seen != ENCODING_UTF8 && has_utf8_accent(raw.items))) {
        text->fault = "the file mixes UTF-8 with another encoding; save it as UTF-8";
    }
    if (seen == ENCODING_WINDOWS_1252) {
        text->line = (buffer){0};
        buffer_add_windows_1252(&text->line, raw.items, raw.count);
        free(raw.items);
    }
}

/* Skips eight bytes at a time while all are ASCII above the line ends. */
static const unsigned char *past_ordinary(const unsigned char *c, const unsigned char *end) {
    const uint64_t each_byte = 0x0101010101010101U;
    for (uint64_t word; end - c >= (ptrdiff_t)sizeof word; c += sizeof word) {
        memcpy(&word, c, sizeof word);
        if (((word - ('\r' + 1) * each_byte) | word) & (0x80 * each_byte)) {
            break;
        }
    }
    return c;
}

/* These two return whether there was a line. Past the limit they read on without keeping. */
static bool read_byte_line(text_reader *text) {
    if (text->after_return && has_bytes(text, 1) && *text->next == '\n') {
        text->next++;
    }
    unsigned bits = 0;
    bool found = false, complete = false;
    while (!complete && !text->continues && has_bytes(text, 1)) {
        const unsigned char *c = past_ordinary(text->next, text->end);
        for (; c < text->end && *c != '\n' && *c != '\r'; c++) {
            bits |= *c;
        }
        if (text->line.count <= text->max_line) {
            buffer_add(&text->line, (const char *)text->next, (size_t)(c - text->next));
        }
        found = true;
        complete = c < text->end;
        text->after_return = complete && *c == '\r';
        text->continues = text->in_pieces && !complete && c[-1] < 0x80;
        text->next = c + complete;
    }
    if (bits >= 0x80 && text->line.count <= text->max_line) {
        decode_bytes(text);
    }
    return found;
}

static uint32_t peek_unit(const text_reader *text) {
    bool big = text->encoding == ENCODING_UTF16_BIG;
    return (uint32_t)text->next[!big] << 8 | text->next[big];
}

static bool read_utf16_line(text_reader *text) {
    if (text->after_return && has_bytes(text, 2) && peek_unit(text) == '\n') {
        text->next += 2;
    }
    bool found = false;
    for (; has_bytes(text, 2); found = true) {
        uint32_t code = peek_unit(text);
        text->next += 2;
        text->after_return = code == '\r';
        if (code == '\n' || code == '\r') {
            return true;
        }
        if (code >> 10 == 0x36 && has_bytes(text, 2) && peek_unit(text) >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (peek_unit(text) & 0x3ff));
            text->next += 2;
        }
        if (code >= 0xd800 && code < 0xe000) {
            text->fault = "the UTF-16 text is damaged";
        } else if (text->line.count <= text->max_line) {
            add_code_point(&text->line, code);
        }
    }
    if (text->next == text->end || text->failed) {
        return found;
    }
    text->next = text->end;
    text->fault = "the UTF-16 text ends in the middle of a character";
    return true;
}

text_result text_next(text_reader *text) {
    if (text->encoding == ENCODING_UNSEEN) {
        text->encoding = detect_encoding(text);
    }
    if (text->failed) {
        return TEXT_FAILED;
    }
    bool is_new_line = !text->continues;
    text->continues = false;
    text->fault = NULL;
    buffer_clear(&text->line);
    bool found =
        text->encoding >= ENCODING_UTF16_LITTLE ? read_utf16_line(text) : read_byte_line(text);
    if (text->failed || !found) {
        return text->failed ? TEXT_FAILED : TEXT_END;
    }
    text->line_number += is_new_line;
    if (memchr(text->line.items, '\0', text->line.count)) {
        text->fault = "this is not text: it holds a NUL byte";
    } else if (text->line.count > text->max_line) {
        text->fault = "the line is longer than 1 MiB";
    }
    return text->fault ? TEXT_BAD_LINE : TEXT_LINE;
}

buffer text_read_all(const char *path, const char *format) {
    return text_read_rest(text_open(path), path, format);
}

buffer text_read_rest(text_reader text, const char *path, const char *format) {
    text.max_line = SIZE_MAX;
    text.in_pieces = true; /* so that a large file of another kind is refused at once */
    buffer whole = {0};
    buffer_clear(&whole);
    for (text_result result; (result = text_next(&text)) != TEXT_END;) {
        if (result != TEXT_LINE) {
            fail("cannot read %s as %s: %s", text_name(path), format, text.fault);
        }
        buffer_add(&whole, text.line.items, text.line.count);
        buffer_add_text(&whole, text.continues ? "" : "\n");
    }
    text_close(&text);
    return whole;
}
