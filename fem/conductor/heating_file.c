#include "fem/conductor/heating.h"

#include "base/file.h"

enum { PATCH_POINTS = 2 * (STRIP_BANDS + 1), VTK_QUAD = 9 };

bool heating_write_csv(const Heating *heating, const char *path, Error *error)
{
    Output output = {0};
    if (!output_open(&output, path, error))
        return false;
    fputs("x,y,z,width,mean,peak\n", output.stream);
    for (const HeatPatch *patch = heating->patches; patch < heating->patches + heating->patch_count;
         patch++) {
        double peak = 0;
        for (int band = 0; band < STRIP_BANDS; band++)
            peak = fmax(peak, patch_heat(heating, patch, band));
        const Vec3 centre = patch_point(patch, 0.5);
        fprintf(output.stream, "%.7g,%.7g,%.7g,%.5g,%.5g,%.5g\n", centre.x, centre.y, centre.z,
                vec3_distance(patch_point(patch, 0), patch_point(patch, 1)), patch_heat(heating, patch, -1),
                peak);
    }
    return output_commit(&output, error);
}

static void write_points(const Heating *heating, FILE *stream)
{
    fputs("<Points>\n<DataArray type=\"Float64\" NumberOfComponents=\"3\" format=\"ascii\">\n", stream);
    for (const HeatPatch *patch = heating->patches; patch < heating->patches + heating->patch_count;
         patch++) {
        for (int i = 0; i < PATCH_POINTS; i++) {
            const int border = i / 2;
            const Vec3 point = rung_point(i % 2 ? &patch->last : &patch->first, (double)border / STRIP_BANDS);
            fprintf(stream, "%.6g %.6g %.6g\n", point.x, point.y, point.z);
        }
    }
    fputs("</DataArray>\n</Points>\n", stream);
}

static void write_cells(size_t count, FILE *stream)
{
    fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", stream);
    for (size_t i = 0; i < count; i++) {
        const size_t corner = i / STRIP_BANDS * PATCH_POINTS + 2 * (i % STRIP_BANDS);
        fprintf(stream, "%zu %zu %zu %zu\n", corner, corner + 2, corner + 3, corner + 1);
    }
    fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", stream);
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "%zu\n", 4 * (i + 1));
    fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", stream);
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "%d\n", VTK_QUAD);
    fputs("</DataArray>\n</Cells>\n", stream);
}

bool heating_write_vtu(const Heating *heating, const char *path, Error *error)
{
    Output output = {0};
    if (!output_open(&output, path, error))
        return false;
    fprintf(output.stream,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"LittleEndian\">\n"
            "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n",
            heating->patch_count * PATCH_POINTS, heating->patch_count * STRIP_BANDS);
    write_points(heating, output.stream);
    write_cells(heating->patch_count * STRIP_BANDS, output.stream);
    fputs("<CellData Scalars=\"heating\">\n<DataArray type=\"Float64\" Name=\"heating\" format=\"ascii\">\n",
          output.stream);
    for (const HeatPatch *patch = heating->patches; patch < heating->patches + heating->patch_count; patch++)
        for (int band = 0; band < STRIP_BANDS; band++)
            fprintf(output.stream, "%.5g\n", patch_heat(heating, patch, band));
    fputs("</DataArray>\n</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", output.stream);
    return output_commit(&output, error);
}
