#include "write/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void fail_to_write(const char *path) {
    if (errno == EPIPE) {
        fail_silently();
    }
    fail("cannot write %s: %s", path ? path : "to standard output", strerror(errno));
}

/* The absolute path that `path` stands for, so that a link is written through and not replaced. */
static buffer resolve(const char *path) {
    buffer resolved = {0}, folder = {0};
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    buffer_format(&folder, "%.*s.", (int)(name - path), path);
    char *existing = realpath(path, NULL), *parent = realpath(folder.items, NULL);
    if (existing) {
        buffer_add_text(&resolved, existing);
    } else if (parent) {
        buffer_format(&resolved, "%s/%s", parent, name);
    } else {
        fail_to_write(path);
    }
    free(existing);
    free(parent);
    free(folder.items);
    return resolved;
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Under a name such as /dev/stdout it may be a log that is being added to, and must not be
 * replaced. */
static bool is_standard_output(const char *path) {
    struct stat named, standard;
    return !path || strcmp(path, "-") == 0 ||
           (strncmp(path, "/dev/", 5) == 0 && stat(path, &named) == 0 &&
            fstat(STDOUT_FILENO, &standard) == 0 && is_same_file(&named, &standard));
}

output output_open(const char *path) {
    if (is_standard_output(path)) {
        return (output){.descriptor = STDOUT_FILENO};
    }
    output out = {.path = path};
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && access(path, W_OK) != 0) {
        fail_to_write(path);
    }
    if (exists && !S_ISREG(old.st_mode)) { /* a device or a pipe must stay what it is */
        out.descriptor = open(path, O_WRONLY);
    } else {
        out.target = resolve(path);
        /* The extension stays, because GDAL looks at it. */
        const char *name = strrchr(out.target.items, '/') + 1, *extension = strrchr(path, '.');
        for (unsigned attempt = 0; attempt == 0 || (out.descriptor < 0 && errno == EEXIST);) {
            buffer_clear(&out.temporary);
            buffer_format(&out.temporary, "%.*s.polynear-%ld-%u%s", (int)(name - out.target.items),
                          out.target.items, (long)getpid(), attempt++,
                          extension && !strchr(extension, '/') ? extension : "");
            out.descriptor = open(out.temporary.items, O_WRONLY | O_CREAT | O_EXCL,
                                  exists ? old.st_mode & 0777 : 0666);
        }
    }
    if (out.descriptor < 0) {
        fail_to_write(path);
    }
    discard_on_failure(out.temporary.items);
    return out;
}

/* SQLite locks a file for as long as it has a journal that is in use. */
static bool is_locked(const char *path) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    int descriptor = open(path, O_RDONLY);
    bool locked =
        descriptor >= 0 && fcntl(descriptor, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    if (descriptor >= 0) {
        close(descriptor);
    }
    return locked;
}

/* Readers look beside a link or beside its target, so both are tried. */
static void visit_sidecars(const output *out, bool removes) {
    buffer name = {0};
    for (const char *const *ending = out->sidecars; ending && *ending; ending++) {
        for (int of_target = 0; of_target < 2; of_target++) {
            buffer_clear(&name);
            buffer_format(&name, "%s%s", of_target ? out->target.items : out->path, *ending);
            if (access(name.items, F_OK) == 0 && is_locked(out->target.items)) {
                fail("cannot write %s: another program has it open, and keeps changes in %s; close "
                     "it there, or choose another name",
                     out->path, name.items);
            }
            if (removes && unlink(name.items) != 0 && errno != ENOENT && errno != ENAMETOOLONG) {
                fail("cannot write %s: %s would spoil it, and cannot be removed: %s", out->path,
                     name.items, strerror(errno));
            }
        }
    }
    free(name.items);
}

const char *output_hand_over(output *out, const char *const *sidecars) {
    if (!out->temporary.items) {
        fail("cannot write %s: this format needs a regular file",
             out->path ? out->path : "to standard output");
    }
    out->sidecars = sidecars;
    visit_sidecars(out, false); /* before the work is done */
    if (close(out->descriptor) != 0 || unlink(out->temporary.items) != 0) {
        fail_to_write(out->path);
    }
    out->descriptor = -1;
    return out->temporary.items;
}

static void write_out(const output *out, buffer *text) {
    if (!out->temporary.items && text->count && isatty(out->descriptor)) {
        progress_clear();
    }
    for (size_t done = 0; done < text->count;) {
        ssize_t written = write(out->descriptor, text->items + done, text->count - done);
        if (written < 0 && errno != EINTR) {
            fail_to_write(out->path);
        }
        done += written > 0 ? (size_t)written : 0;
    }
    text->count = 0;
}

void output_flush(output *out) { write_out(out, &out->text); }

void output_write(output *out, buffer *more) {
    output_flush(out);
    write_out(out, more);
}

void output_finish(output *out) {
    output_flush(out);
    if (out->path && out->descriptor >= 0 && close(out->descriptor) != 0) {
        fail_to_write(out->path);
    }
    if (out->temporary.items) {
        struct stat old;
        if (stat(out->target.items, &old) == 0) {
            (void)chmod(out->temporary.items, old.st_mode & 0777); /* not every disk has modes */
        }
        visit_sidecars(out, true);
        if (rename(out->temporary.items, out->target.items) != 0) {
            fail_to_write(out->path);
        }
        discard_on_failure(NULL);
    }
    free(out->text.items);
    free(out->target.items);
    free(out->temporary.items);
}

void output_spare_inputs(const settings *given) {
    struct stat written, source;
    if (!given->output || stat(given->output, &written) != 0 || !S_ISREG(written.st_mode)) {
        return;
    }
    const char *inputs[] = {given->files[0], given->files[1], given->files[2], given->pairs,
                            given->clip};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        const char *path = inputs[i];
        if (path && stat(path, &source) == 0 && is_same_file(&source, &written)) {
            fail_usage("-o would replace the input %s; choose another name", path);
        }
    }
}
