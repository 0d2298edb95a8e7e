#include "base/json.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/version.h"

#include <string.h>

static const size_t LARGEST_DOCUMENT = 1000000000;

json_t *document_new(const char *kind, int format)
{
    return json_pack("{s:i, s:s, s:s}", "format", format, "kind", kind, "made_by",
                     "coilwright " COILWRIGHT_VERSION);
}

/* A line for each key of the document: short enough to read, and compact where the arrays are long. */
bool document_write(json_t *document, const char *path, Error *error)
{
    if (!document)
        return FAIL(error, STATUS_FAILURE, "%s: out of memory", path);
    Output output = {0};
    bool ok = output_open(&output, path, error);
    const char *separator = "{\n";
    for (void *item = json_object_iter(document); ok && item; item = json_object_iter_next(document, item)) {
        json_t *key = json_string(json_object_iter_key(item));
        char *name = json_dumps(key, JSON_ENCODE_ANY);
        char *value = json_dumps(json_object_iter_value(item), JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
        ok = (name && value) || FAIL(error, STATUS_FAILURE, "%s: out of memory", path);
        if (ok)
            fprintf(output.stream, "%s %s: %s", separator, name, value);
        separator = ",\n";
        json_decref(key);
        free(name);
        free(value);
    }
    json_decref(document);
    if (!ok) {
        output_discard(&output);
        return false;
    }
    fputs(*separator == '{' ? "{}\n" : "\n}\n", output.stream);
    return output_commit(&output, error);
}

json_t *document_read(const char *path, const char *kind, int newest_format, Error *error)
{
    size_t size;
    char *text = file_read(path, LARGEST_DOCUMENT, &size, error);
    if (!text)
        return NULL;
    json_error_t fault;
    json_t *document = json_loadb(text, size, 0, &fault);
    free(text);
    const double format = json_get_number(document, "format");
    if (!document)
        error_set(error, STATUS_BAD_INPUT, "%s:%d: damaged file: %s", path, fault.line, fault.text);
    else if (strcmp(json_get_text(document, "kind"), kind) != 0 || !(format >= 1))
        error_set(error, STATUS_BAD_INPUT, "%s: is not a Coilwright %s file", path, kind);
    else if (format > newest_format)
        error_set(error, STATUS_BAD_INPUT,
                  "%s: has format %g, and this Coilwright reads up to %d; upgrade it", path, format,
                  newest_format);
    else
        return document;
    json_decref(document);
    return NULL;
}

bool document_close(json_t *document, bool understood, const char *path, Error *error)
{
    if (document && !understood)
        error_prefix(error, "%s", path);
    json_decref(document);
    return understood;
}

json_t *json_of_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_of_numbers(const double *values, size_t count)
{
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_of_number(values[i]));
    return array;
}

json_t *json_of_vec3(Vec3 value)
{
    return json_of_numbers((const double[]){value.x, value.y, value.z}, 3);
}

void json_put_number(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, json_of_number(value));
}

json_t *json_of_text(const char *text)
{
    json_t *value = json_string(text);
    if (value || !text)
        return value;
    char *ascii = strdup(text);
    for (char *c = ascii; c && *c; c++)
        if ((unsigned char)*c > 0x7f)
            *c = '?';
    value = json_string(ascii);
    free(ascii);
    return value;
}

void json_put_text(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, json_of_text(text));
}

double json_get_number(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *json_get_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool json_to_numbers(const json_t *array, double *values, size_t count)
{
    if (!json_is_array(array) || json_array_size(array) != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_array_get(array, i);
        if (!json_is_number(value))
            return false;
        values[i] = json_number_value(value);
    }
    return true;
}

bool json_to_vec3(const json_t *array, Vec3 *value)
{
    double numbers[3];
    if (!json_to_numbers(array, numbers, 3))
        return false;
    *value = (Vec3){numbers[0], numbers[1], numbers[2]};
    return true;
}
