#include "cam/fab/gcode.h"

#include "base/version.h"
#include "cam/fab/arcs.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDING 1e-6          /* m: what three decimals can add to the error of a fit */
#define MOST_INVERSE_TIME 9999 /* 1/min: the largest F that a Fanuc takes under G93 */

typedef struct {
    FILE *stream;
    const Workpiece *work;
    const Cutting *cutting;
    const Dialect *dialect;
    bool rotary;
    Spot origin;
    long z;      /* µm, as last written */
    long across; /* Y in µm, or A in ten thousandths of a degree */
    long x;
    long feed; /* mm/min */
} Writer;

/* Controllers act on ! ? ~ % ; : # and more even inside a comment, so only these characters pass. GRBL's
 * limit of 79 characters a line is the least of all. */
static void comment(const Writer *writer, const char *format, ...) __attribute__((format(printf, 2, 3)));
static void comment(const Writer *writer, const char *format, ...)
{
    char text[76];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++) {
        const int byte = (unsigned char)*c;
        const bool plain = byte < 0x80 && (isalnum(byte) || strchr(" +-.,=/", byte));
        *c = (char)(!plain ? '-' : writer->dialect->tape ? toupper(byte) : byte);
    }
    fprintf(writer->stream, "(%s)\n", text);
}

static long micrometres(double length)
{
    return lround(length * 1e6);
}

static void put_length(const Writer *writer, char letter, long value)
{
    fprintf(writer->stream, " %c%s%ld.%03ld", letter, value < 0 ? "-" : "", labs(value) / 1000,
            labs(value) % 1000);
}

/* As ISO 841 has it, +A carries the tool anticlockwise about +X as the work sees it: from Z toward -Y. */
static long across_of(const Writer *writer, Spot spot)
{
    if (!writer->rotary)
        return micrometres(spot.y - writer->origin.y);
    const double sense = writer->cutting->machining->rotary == ROTARY_REVERSED ? 1 : -1;
    return lround(sense * 360e4 * spot.y / writer->work->period);
}

static void put_place(Writer *writer, Spot spot)
{
    writer->x = micrometres(spot.x - writer->origin.x);
    writer->across = across_of(writer, spot);
    put_length(writer, 'X', writer->x);
    if (writer->rotary)
        fprintf(writer->stream, " A%.4f", (double)writer->across / 1e4);
    else
        put_length(writer, 'Y', writer->across);
}

static void put_height(Writer *writer, double height)
{
    writer->z = micrometres(height);
    put_length(writer, 'Z', writer->z);
}

/* Ends a cutting move. The feed is lowered where the tool would sink faster than it may plunge. */
static void put_feed(Writer *writer, double length, double drop)
{
    const Cutting *cutting = writer->cutting;
    const double distance = fmax(hypot(length, drop), ROUNDING);
    const double speed = drop > 0 ? fmin(cutting->feed, cutting->plunge * distance / drop) : cutting->feed;
    const long feed = lround(fmax(1, speed * 60e3));
    if (writer->rotary)
        fprintf(writer->stream, " F%.3f", fmax(0.001, fmin(60 * speed / distance, MOST_INVERSE_TIME)));
    else if (feed != writer->feed)
        fprintf(writer->stream, " F%ld.", feed);
    writer->feed = feed;
    fputc('\n', writer->stream);
}

static void rapid_to_height(Writer *writer, double height)
{
    fputs("G0", writer->stream);
    put_height(writer, height);
    fputc('\n', writer->stream);
}

static void feed_to_height(Writer *writer, double height)
{
    const double drop = (double)writer->z / 1e6 - height;
    fputs("G1", writer->stream);
    put_height(writer, height);
    put_feed(writer, 0, drop);
}

static void put_move(Writer *writer, Move move, Spot from, Spot to)
{
    const long x = writer->x, y = writer->across;
    const bool level = micrometres(-to.depth) == writer->z;
    if (level && micrometres(to.x - writer->origin.x) == x && across_of(writer, to) == y)
        return;
    fputs(move.sweep == 0 ? "G1" : move.sweep < 0 ? "G2" : "G3", writer->stream);
    put_place(writer, to);
    if (!level)
        put_height(writer, -to.depth);
    if (move.sweep != 0) {
        put_length(writer, 'I', micrometres(move.centre.x - writer->origin.x) - x);
        put_length(writer, 'J', micrometres(move.centre.y - writer->origin.y) - y);
    }
    put_feed(writer, move.length, to.depth - from.depth);
}

/* A rotary axis that rolls over at 360° takes the shorter way, so no move turns it far. */
static void put_turning_move(Writer *writer, Move move, Spot from, Spot to)
{
    const long pieces = 1 + (long)(4 * fabs(to.y - from.y) / writer->work->period);
    move.length /= (double)pieces;
    for (long k = 0; k < pieces; k++)
        put_move(writer, move, spot_mix(from, to, (double)k / (double)pieces),
                 spot_mix(from, to, (double)(k + 1) / (double)pieces));
}

/* No rapid starts or ends below the face: the tool leaves the groove at the feed, too. */
static void put_stroke(Writer *writer, Stretch stroke)
{
    const Cutting *cutting = writer->cutting;
    fputs("G0", writer->stream);
    put_place(writer, stroke.spots[0]);
    fputc('\n', writer->stream);
    rapid_to_height(writer, cutting->approach);
    feed_to_height(writer, -stroke.spots[0].depth);
    while (stroke.count > 1) {
        const Move move = move_fit(stroke, cutting->tolerance - ROUNDING, !writer->rotary);
        (writer->rotary ? put_turning_move : put_move)(writer, move, stroke.spots[0],
                                                       stroke.spots[move.span]);
        stroke = (Stretch){stroke.spots + move.span, stroke.count - move.span};
    }
    feed_to_height(writer, cutting->approach);
    rapid_to_height(writer, cutting->safe_height);
}

static void describe_stock(const Writer *writer)
{
    const Workpiece *work = writer->work;
    const Blank *blank = &work->blank;
    const char *what = writer->cutting->machining->outline.present ? "Finished part" : "Stock";
    if (writer->rotary)
        comment(writer, "%s, tube %.2f mm outside diameter, %.1f mm long, wall %.2f mm", what,
                2e3 * (work->part->radius + writer->cutting->face_height), 2e3 * blank->half_x,
                1e3 * blank->thickness);
    else if (blank->round)
        comment(writer, "%s, disc of %.1f mm, %.2f mm thick", what, 2e3 * blank->half_x,
                1e3 * blank->thickness);
    else
        comment(writer, "%s, %.1f x %.1f mm, %.2f mm thick", what, 2e3 * blank->half_x, 2e3 * blank->half_y,
                1e3 * blank->thickness);
}

static void describe_zero(const Writer *writer, size_t tile, ProgramKind kind)
{
    const Workpiece *work = writer->work;
    if (kind == PROGRAM_PINS) {
        comment(writer, "Cuts the BED for two pins. Take the part off, and keep X0 Y0");
        comment(writer, "Z0 is the top of the bed");
    } else if (writer->rotary) {
        comment(writer, "X0 is the middle of the tube, Y0 above its axis, Z0 its top");
        comment(writer, "+A must turn the top of the tube toward %cY, or the coil is mirrored",
                writer->cutting->machining->rotary == ROTARY_REVERSED ? '-' : '+');
    } else if (work->tile_count > 1) {
        comment(writer, "Tile %zu of %zu. Z0 is the top face", tile + 1, work->tile_count);
        comment(writer, "X0 Y0 is at X %.3f Y %.3f from the centre of the part", writer->origin.x * 1e3,
                writer->origin.y * 1e3);
    } else {
        comment(writer, "X0 Y0 is the centre, Z0 the top face");
    }
    if (work->back && kind == PROGRAM_PART)
        comment(writer, "Back layer. Turn the board over about Y, left to right");
}

static void put_opening(Writer *writer, size_t tile, ProgramKind kind, double deepest)
{
    const Cutting *cutting = writer->cutting;
    const Dialect *dialect = writer->dialect;
    if (dialect->tape)
        fprintf(writer->stream, "%%\nO%04zu\n", (kind == PROGRAM_PINS ? 2001 : 1001) + tile);
    comment(writer, "Coilwright " COILWRIGHT_VERSION " for %s", dialect->title);
    comment(writer, "Part %s of coil %s", writer->work->name, cutting->coil->name);
    describe_stock(writer);
    comment(writer, "Tool, %s end mill of %.3f mm that can cut %.2f mm deep",
            cutting->machining->tool == TOOL_BALL ? "ball" : "flat", cutting->tool * 1e3, deepest * 1e3);
    comment(writer, "Feeds for %s. Lines and arcs fitted within %.3f mm", cutting->material->name,
            cutting->tolerance * 1e3);
    describe_zero(writer, tile, kind);
    fputs("G17 G21 G90 G94\n", writer->stream);
    if (dialect->modes)
        fprintf(writer->stream, "%s\n", dialect->modes);
    if (dialect->blends)
        fprintf(writer->stream, "G64 P%.3f\n", fmax(0.001, cutting->tolerance * 1e3 / 4));
    if (dialect->changes_tools) {
        fputs("T1 M6\nG0 G43 H1", writer->stream);
        put_height(writer, cutting->safe_height);
        fputc('\n', writer->stream);
    } else {
        rapid_to_height(writer, cutting->safe_height);
    }
    fprintf(writer->stream, "S%ld M3\n%s\n", lround(cutting->spindle * 60), dialect->dwell);
    if (writer->rotary)
        fputs("G0 Y0.000\nG93\n", writer->stream);
}

void gcode_write(FILE *stream, const Workpiece *work, size_t tile, ProgramKind kind, const Trace *strokes)
{
    Writer writer = {.stream = stream,
                     .work = work,
                     .cutting = work->cutting,
                     .dialect = work->cutting->machining->dialect,
                     .rotary = work->mounting == MOUNTING_ROTARY,
                     .origin = work->tiles[tile].origin};
    put_opening(&writer, tile, kind, trace_deepest(strokes));
    for (Stretch s = trace_first(strokes); s.count > 0; s = trace_next(strokes, s))
        put_stroke(&writer, s);
    fprintf(stream, "%sM5\n%s\n%s", writer.rotary ? "G94\n" : "", writer.dialect->end,
            writer.dialect->tape ? "%\n" : "");
}
