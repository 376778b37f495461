#include "write/geopackage.h"

#include <cpl_conv.h>

static void check(bool succeeded, const char *path) {
    if (!succeeded) {
        fail("cannot write %s: %s", path, gdal_message());
    }
}

void geopackage_open(table *results) {
    static const OGRwkbGeometryType geometries[] = {wkbNone, wkbPoint, wkbLineString,
                                                    wkbMultiPolygon};
    static const OGRFieldType types[] = {OFTString, OFTInteger64, OFTReal};
    static const char *const journals[] = {"-wal", "-shm", "-journal", NULL};
    const table_layout *layout = &results->layout;
    const char *path = results->out.path;
    GDALDriverH driver = gdal_driver("GPKG");
    /* A failed file is thrown away whole, so a journal or a second thread's scratch file would only
     * be litter. */
    CPLSetConfigOption("OGR_SQLITE_JOURNAL", "MEMORY");
    CPLSetConfigOption("OGR_GPKG_ALLOW_THREADED_RTREE", "NO");
    results->package =
        GDALCreate(driver, output_hand_over(&results->out, journals), 0, 0, 0, GDT_Unknown, NULL);
    CPLSetConfigOption("OGR_SQLITE_JOURNAL", NULL);
    check(results->package != NULL, path);

    /* Without a CRS, some versions of GDAL would call the coordinates geographic. */
    OGRSpatialReferenceH crs = results->lake->coords.file_crs;
    crs = crs ? OSRClone(crs) : OSRNewSpatialReference("LOCAL_CS[\"Undefined Cartesian SRS\"]");
    results->layer = GDALDatasetCreateLayer(
        results->package, layout->name, crs,
        results->has_cut_lines ? wkbMultiLineString : geometries[layout->geometry], NULL);
    OSRRelease(crs);
    check(results->layer != NULL, path);
    for (size_t i = 0; i < layout->column_count; i++) {
        OGRFieldDefnH field =
            OGR_Fld_Create(layout->columns[i].name, types[layout->columns[i].type]);
        check(OGR_L_CreateField(results->layer, field, false) == OGRERR_NONE, path);
        OGR_Fld_Destroy(field);
    }
    check(GDALDatasetStartTransaction(results->package, false) == OGRERR_NONE, path);
}

void geopackage_add(table *results, const cell *cells, const shape *figure) {
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(results->layer));
    for (size_t i = 0; i < results->layout.column_count; i++) {
        if (cells[i].text) {
            OGR_F_SetFieldString(feature, (int)i, cells[i].text);
        } else if (isfinite(cells[i].number)) {
            OGR_F_SetFieldDouble(feature, (int)i, cells[i].number);
        }
    }
    if (figure) {
        OGRGeometryH geometry = shape_to_ogr(figure);
        OGR_F_SetGeometryDirectly(
            feature, results->has_cut_lines ? OGR_G_ForceToMultiLineString(geometry) : geometry);
    }
    check(OGR_L_CreateFeature(results->layer, feature) == OGRERR_NONE, results->out.path);
    OGR_F_Destroy(feature);
}

void close_written_dataset(GDALDatasetH handle, const char *path) {
    CPLErrorReset();
    GDALClose(handle); /* it returns nothing before GDAL 3.7 */
    check(CPLGetLastErrorType() < CE_Failure, path);
}

void geopackage_finish(table *results) {
    check(GDALDatasetCommitTransaction(results->package) == OGRERR_NONE, results->out.path);
    close_written_dataset(results->package, results->out.path);
}
