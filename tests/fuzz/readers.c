/* The fuzz target of libFuzzer for all readers. The variable READER names the one to run, by the
 * extension that its files have. A reader must give a result or a message, and never both. */
#include "hullwright.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char folder[] = "/tmp/hullwright-XXXXXX", path[64];
static hw_error error;

static void clean_up(void)
{
    unlink(path);
    rmdir(folder);
}

static void require(bool fact)
{
    if (!fact)
        abort();
}

static void check(hw_status status, const void *result)
{
    require((status == HW_OK) == (result != NULL));
    require(status == HW_OK || (error.status == status && strstr(error.message, path)));
}

static void read_table(hw_options options, size_t size)
{
    hw_table *table;
    options.columns = size % 8 == 0 ? "x,2" : size % 8 == 1 ? "2-3" : NULL;
    const hw_status status = hw_table_read(path, &options, &table, &error);
    check(status, table);
    for (size_t j = 0; table && hw_table_names(table) && j < hw_table_column_count(table); j++)
        require(hw_table_names(table)[j] != NULL);
    hw_table_free(table);
}

static void read_model(hw_options options)
{
    hw_model *model;
    const hw_status status = hw_model_read(path, &options, &model, &error);
    check(status, model);
    hw_model_free(model);
}

static void read_program(hw_options options)
{
    hw_program *program;
    const hw_status status = hw_program_read(path, &options, &program, &error);
    check(status, program);
    if (program) {
        hw_program_set_named_bounds(program, "EX_o2_e", -1, 0, NULL);
        hw_program_reverse_twin(program, "x");
        hw_program_select(program, 2, (const char *const[]){"-EX_ac_e", "biomass"}, NULL);
    }
    hw_program_free(program);
}

/* What was read is written, or refused. */
static void read_result(void)
{
    hw_polyhedron *claim;
    hw_convex_trajectory *trajectory;
    hw_region *region;
    hw_census *census;
    hw_status status = hw_claim_read(path, &claim, &error);
    check(status, claim);
    FILE *sink = claim ? fopen("/dev/null", "w") : NULL;
    if (sink) {
        hw_polyhedron_write(claim, HW_FORMAT_EXT, sink, NULL);
        hw_polyhedron_write(claim, HW_FORMAT_INE, sink, NULL);
        hw_polyhedron_write(claim, HW_FORMAT_JSON, sink, NULL);
        hw_polyhedron_write(claim, HW_FORMAT_OFF, sink, NULL);
        hw_polyhedron_write(claim, HW_FORMAT_STL, sink, NULL);
        fclose(sink);
    }
    hw_polyhedron_free(claim);
    status = hw_convex_trajectory_read(path, &trajectory, &error);
    check(status, trajectory);
    hw_convex_trajectory_free(trajectory);
    status = hw_region_read(path, &region, &error);
    check(status, region);
    hw_region_free(region);
    status = hw_census_merge((const char *const[]){path}, 1, &census, &error);
    require((status == HW_OK) == (census != NULL));
    hw_census_free(census);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *reader = getenv("READER");
    if (!reader)
        abort();
    if (!*path) {
        require(mkdtemp(folder) != NULL);
        snprintf(path, sizeof path, "%s/input.%s", folder, reader);
        atexit(clean_up);
    }
    unlink(path);
    FILE *stream = fopen(path, "wb");
    require(stream && fwrite(data, 1, size, stream) == size && fclose(stream) == 0);
    hw_options options = hw_default_options();
    options.exact = size % 3 == 0;
    options.relax = size % 2 == 0;
    if (strstr("csv txt off obj stl ply xyz gz", reader))
        read_table(options, size);
    else if (strcmp(reader, "model") == 0 || strcmp(reader, "xml") == 0)
        read_model(options);
    else if (strcmp(reader, "json") == 0)
        read_result();
    else
        read_program(options);
    return 0;
}
