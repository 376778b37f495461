/* The options of all commands, and the reading of a command line into them. */
#ifndef CLI_SETTINGS_H
#define CLI_SETTINGS_H

#include "polynear.h"

enum { MAX_FILES = 3 };

/* A text that was not given is NULL. */
typedef struct {
    const char *files[MAX_FILES];
    size_t file_count;

    const char *layer, *crs, *clip;
    bool planar, repair, land, largest_part;
    double margin, close_gaps; /* below zero for the default */
    double width;

    const char *points_layer, *x, *y, *id, *group, *keep;
    bool decimal_comma, skip;
    double snap; /* below zero for none */

    const char *output, *pairs;
    pn_engine engine;
    int64_t k, threads; /* no threads means all processors */
    int64_t order, level, cutting, side;
    double max_distance, tolerance, every;
    const char *distances; /* all of --max-distance, whose last is above */
    bool stats, paths, others, track, wide;
} settings;

typedef struct {
    const char *name, *summary;
    const char *files; /* as in the usage line */
    size_t min_files, max_files;
    const char *options; /* their long names, with a space between */
    const char *description, *examples;
    int (*run)(const settings *);
} command;

#define REGION_OPTIONS "layer crs planar repair land margin clip close-gaps largest-part width"
#define POINT_OPTIONS "points-layer x y id decimal-comma skip snap"

/* Reads the words after the command's name. Returns false if it printed the help instead. */
bool settings_parse(const command *self, char **words, settings *parsed);

/* The distances of --max-distance, for free(). */
double *settings_distances(const settings *given, size_t *count);

/* The number of --threads, or else of the processors. */
unsigned settings_threads(const settings *given);

#endif
