/* The image of a program, proved in rational arithmetic. */
#ifndef SOLVER_MOLP_PROOF_H
#define SOLVER_MOLP_PROOF_H

#include "solver/molp/image.h"

/* `hint` is the floating-point result, or NULL. It saves time, and nothing in it is trusted. */
hw_status prove_image(const hw_program *program, enum image_kind kind, const hw_polyhedron *hint,
                      bool measured, struct monitor *monitor, hw_polyhedron **image,
                      hw_error *error);

#endif
