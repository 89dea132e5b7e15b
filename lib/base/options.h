/* The caller's options. */
#ifndef LIB_BASE_OPTIONS_H
#define LIB_BASE_OPTIONS_H

#include "hullwright.h"

/* Copies `given`, or the defaults if it is NULL, and checks the values. */
hw_status options_resolve(const hw_options *given, hw_options *options, hw_error *error);

/* Refuses the option `exact` where it cannot be met. */
hw_status options_allow_proof(const hw_options *options, size_t coordinates, hw_error *error);

#endif
