/* The wire as one solid in STEP (ISO 10303-21, AP214), in millimetres: four spline faces that run its whole
 * length, and a plane at each end. Round wire is exactly round: each face is a rational quarter circle. */
#include "base/version.h"
#include "cam/fab/exports.h"
#include "cam/fab/sweep.h"

#include <stdlib.h>

/* The entities are numbered in blocks. Each section has eight control points: corners of faces at even
 * places, and between them the middle control point of a face. */
enum {
    SOLID = 20,
    SHELL = 21,
    VERTICES = 30, /* + 4 end + corner */
    RAILS = 40,    /* curves along the wire, + corner */
    RIMS = 50,     /* curves round it, + 4 end + side */
    RAIL_EDGES = 60,
    RIM_EDGES = 70,
    SURFACES = 80, /* + side; the ends are sides 4 and 5 */
    PLANES = 90,   /* + 3 end */
    FACES = 100,   /* + 10 side */
    POINTS = 200
};

typedef struct {
    FILE *stream;
    const Section *sections;
    size_t count;
    bool round;
} StepFile;

static size_t point_number(size_t section, int place)
{
    return POINTS + 8 * section + (size_t)(place % 8);
}

static void put_product(FILE *stream)
{
    fputs("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('coil wire'),'2;1');\n"
          "FILE_NAME('wire.step','',(''),(''),'Coilwright " COILWRIGHT_VERSION "','Coilwright','');\n"
          "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n"
          "#1=APPLICATION_CONTEXT('automotive design');\n"
          "#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);\n"
          "#3=PRODUCT_CONTEXT('',#1,'mechanical');\n#4=PRODUCT('wire','wire','',(#3));\n"
          "#5=PRODUCT_DEFINITION_FORMATION('','',#4);\n"
          "#6=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');\n"
          "#7=PRODUCT_DEFINITION('design','',#5,#6);\n#8=PRODUCT_DEFINITION_SHAPE('','',#7);\n"
          "#9=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n"
          "#10=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n"
          "#11=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());\n"
          "#12=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.00001),#9,'distance_accuracy_value','');\n"
          "#13=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#12))"
          "GLOBAL_UNIT_ASSIGNED_CONTEXT((#9,#10,#11))REPRESENTATION_CONTEXT('',''));\n",
          stream);
    fprintf(stream,
            "#14=ADVANCED_BREP_SHAPE_REPRESENTATION('wire',(#%d),#13);\n"
            "#15=SHAPE_DEFINITION_REPRESENTATION(#8,#14);\n#%d=MANIFOLD_SOLID_BREP('wire',#%d);\n"
            "#%d=CLOSED_SHELL('',(#%d,#%d,#%d,#%d,#%d,#%d));\n",
            SOLID, SOLID, SHELL, SHELL, FACES, FACES + 10, FACES + 20, FACES + 30, FACES + 40, FACES + 50);
}

static void put_points(const StepFile *file)
{
    static const double square[8][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    for (size_t i = 0; i < file->count; i++)
        for (int place = 0; place < 8; place++) {
            const double *at = square[(place + !file->round) % 8];
            const Vec3 p = vec3_scale(section_point(&file->sections[i], at[0], at[1]), 1e3);
            fprintf(file->stream, "#%zu=CARTESIAN_POINT('',(%.6f,%.6f,%.6f));\n", point_number(i, place), p.x,
                    p.y, p.z);
        }
}

/* Quadratic along the wire, so that its faces are smooth, with a knot for each section. */
static size_t degree_along(const StepFile *file)
{
    return file->count > 2 ? 2 : 1;
}

static void put_knots(const StepFile *file, bool multiplicities)
{
    const size_t last = file->count - degree_along(file);
    for (size_t k = 0; k <= last; k++) {
        fputs(k == 0 ? "(" : k % 16 ? "," : ",\n", file->stream);
        if (multiplicities)
            fprintf(file->stream, "%zu", k == 0 || k == last ? degree_along(file) + 1 : 1);
        else
            fprintf(file->stream, "%zu.", k);
    }
    fputs("),", file->stream);
}

static const char *weights_round(const StepFile *file)
{
    return file->round ? "(1.,0.70710678118655,1.)" : "(1.,1.,1.)";
}

static void put_edges(const StepFile *file, int side)
{
    FILE *stream = file->stream;
    fprintf(stream, "#%d=B_SPLINE_CURVE_WITH_KNOTS('',%zu,", RAILS + side, degree_along(file));
    for (size_t i = 0; i < file->count; i++)
        fprintf(stream, "%s#%zu", i == 0 ? "(" : i % 8 ? "," : ",\n", point_number(i, 2 * side));
    fputs("),.UNSPECIFIED.,.F.,.F.,", stream);
    put_knots(file, true);
    put_knots(file, false);
    fprintf(stream, ".UNSPECIFIED.);\n#%d=EDGE_CURVE('',#%d,#%d,#%d,.T.);\n", RAIL_EDGES + side,
            VERTICES + side, VERTICES + 4 + side, RAILS + side);
    for (int end = 0; end < 2; end++) {
        const size_t i = end ? file->count - 1 : 0;
        const int k = 4 * end + side;
        fprintf(stream,
                "#%d=VERTEX_POINT('',#%zu);\n#%d=(BOUNDED_CURVE()B_SPLINE_CURVE(2,(#%zu,#%zu,#%zu),"
                ".UNSPECIFIED.,.F.,.F.)B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,1.),.UNSPECIFIED.)CURVE()"
                "GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE(%s)REPRESENTATION_ITEM(''));\n"
                "#%d=EDGE_CURVE('',#%d,#%d,#%d,.T.);\n",
                VERTICES + k, point_number(i, 2 * side), RIMS + k, point_number(i, 2 * side),
                point_number(i, 2 * side + 1), point_number(i, 2 * side + 2), weights_round(file),
                RIM_EDGES + k, VERTICES + k, VERTICES + 4 * end + (side + 1) % 4, RIMS + k);
    }
}

/* An edge that is given as a negative number is passed backward. */
static void put_face(FILE *stream, int side, const int edges[4], bool normal_is_outward)
{
    const int n = FACES + 10 * side;
    fprintf(stream,
            "#%d=ADVANCED_FACE('',(#%d),#%d,.%c.);\n#%d=FACE_OUTER_BOUND('',#%d,.T.);\n"
            "#%d=EDGE_LOOP('',(#%d,#%d,#%d,#%d));\n",
            n, n + 1, SURFACES + side, normal_is_outward ? 'T' : 'F', n + 1, n + 2, n + 2, n + 3, n + 4,
            n + 5, n + 6);
    for (int k = 0; k < 4; k++)
        fprintf(stream, "#%d=ORIENTED_EDGE('',*,*,#%d,.%c.);\n", n + 3 + k, abs(edges[k]),
                edges[k] > 0 ? 'T' : 'F');
}

/* u runs along the wire and v round it, so the surface's own normal points inward. */
static void put_side(const StepFile *file, int side)
{
    FILE *stream = file->stream;
    fprintf(stream, "#%d=(BOUNDED_SURFACE()B_SPLINE_SURFACE(%zu,2,(", SURFACES + side, degree_along(file));
    for (size_t i = 0; i < file->count; i++)
        fprintf(stream, "%s\n(#%zu,#%zu,#%zu)", i ? "," : "", point_number(i, 2 * side),
                point_number(i, 2 * side + 1), point_number(i, 2 * side + 2));
    fputs("),.UNSPECIFIED.,.F.,.F.,.F.)B_SPLINE_SURFACE_WITH_KNOTS(", stream);
    put_knots(file, true);
    fputs("(3,3),", stream);
    put_knots(file, false);
    fputs("(0.,1.),.UNSPECIFIED.)GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE((", stream);
    for (size_t i = 0; i < file->count; i++)
        fprintf(stream, "%s\n%s", i ? "," : "", weights_round(file));
    fputs("))REPRESENTATION_ITEM('')SURFACE());\n", stream);
    const int edges[4] = {RIM_EDGES + side, RAIL_EDGES + (side + 1) % 4, -(RIM_EDGES + 4 + side),
                          -(RAIL_EDGES + side)};
    put_face(stream, side, edges, false);
}

static void put_end(const StepFile *file, int end)
{
    const size_t i = end ? file->count - 1 : 0;
    const Vec3 x = vec3_unit(file->sections[i].side), z = vec3_unit(vec3_cross(x, file->sections[i].up));
    const int n = PLANES + 3 * end;
    fprintf(file->stream,
            "#%d=PLANE('',#%d);\n#%d=AXIS2_PLACEMENT_3D('',#%zu,#%d,#%d);\n"
            "#%d=DIRECTION('',(%.12f,%.12f,%.12f));\n#%d=DIRECTION('',(%.12f,%.12f,%.12f));\n",
            SURFACES + 4 + end, n, n, point_number(i, 0), n + 1, n + 2, n + 1, z.x, z.y, z.z, n + 2, x.x, x.y,
            x.z);
    int edges[4];
    for (int k = 0; k < 4; k++)
        edges[k] = end ? RIM_EDGES + 4 + k : -(RIM_EDGES + 3 - k);
    put_face(file->stream, 4 + end, edges, end == 1);
}

bool export_wire_step(FILE *stream, const Subject *subject, Error *error)
{
    const Cutting *cutting = subject->work->cutting;
    StepFile file = {stream, .round = cutting->conductor->shape == CONDUCTOR_ROUND};
    Section *sections = sweep_sections(subject->work->route, cutting->conductor, cutting->tolerance, true,
                                       &file.count, error);
    if (!sections)
        return false;
    file.sections = sections;
    put_product(stream);
    for (int side = 0; side < 4; side++) {
        put_edges(&file, side);
        put_side(&file, side);
    }
    put_end(&file, 0);
    put_end(&file, 1);
    put_points(&file);
    fputs("ENDSEC;\nEND-ISO-10303-21;\n", stream);
    free(sections);
    return true;
}
