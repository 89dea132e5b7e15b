/* The image of a program, proved in rational arithmetic. */
#ifndef SOLVER_MOLP_PROOF_H
#define SOLVER_MOLP_PROOF_H

#include "solver/molp/image.h"

/* `hint` is the floating-point result, or NULL. It saves time, and nothing in it is trusted. The
 * same holds for `relaxed`, the program with or without its loose bounds, which suggests the bases.
 * With `precise`, it does so in pairs of doubles.  */
hw_status prove_image(const hw_program *program, const hw_program *relaxed, bool precise,
                      enum image_kind kind, const hw_polyhedron *hint, bool measured,
                      struct monitor *monitor, hw_polyhedron **image, hw_error *error);

#endif
