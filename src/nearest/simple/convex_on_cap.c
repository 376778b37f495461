/* The same source, with the measures of curved_space.h. A test at run time in each bound would slow
 * the plane. */
#define PN_ON_CAP
#include "nearest/simple/convex.c" /* NOLINT(bugprone-suspicious-include) */
