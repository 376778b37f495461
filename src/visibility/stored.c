#include "visibility/stored.h"

/* No table is stored yet, so a loaded region is prepared again. */
bool pn_visibility_archive(pn_archive *archive, pn_visibility *visibility) {
    (void)visibility;
    return archive->status == PN_OK;
}
