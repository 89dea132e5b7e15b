/* The operations of poly that answer a question, and compute no new polyhedron. */
#ifndef CLI_POLY_QUERY_H
#define CLI_POLY_QUERY_H

#include "cli/common/cli.h"

bool is_query(const char *operation);
enum exit_status run_query(const struct arguments *arguments);

/* The options for reading one operand of any operation. */
hw_options operand_options(const struct arguments *arguments, const char *file, bool is_matrix);

#endif
