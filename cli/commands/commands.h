/* The commands, in the order of the help. Each is a `command` called NAME_command, in NAME.c. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "base/settings.h"

#define EACH_COMMAND(COMMAND)                                                                      \
    COMMAND(demo)                                                                                  \
    COMMAND(nearest)                                                                               \
    COMMAND(distance)                                                                              \
    COMMAND(voronoi)                                                                               \
    COMMAND(prepare)                                                                               \
    COMMAND(run)                                                                                   \
    COMMAND(inspect)

#define DECLARE_COMMAND(name) extern const command name##_command;
EACH_COMMAND(DECLARE_COMMAND)

#endif
