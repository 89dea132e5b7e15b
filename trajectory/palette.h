/* The colours of patches, as 0xRRGGBB. */
#ifndef TRAJECTORY_PALETTE_H
#define TRAJECTORY_PALETTE_H

#include "lib/base/memory.h"

#include <math.h>

enum { NO_PATCH_COLOUR = 0xbbbbbb };

/* The first are from two schemes for colour-blind readers, by Okabe and Ito and by Paul Tol. Then
 * they repeat, lighter or darker by an amount that the golden ratio keeps from repeating. */
static inline uint32_t palette_colour(size_t index)
{
    static const uint32_t colours[] = {0x56b4e9, 0xe69f00, 0x009e73, 0xf0e442, 0xcc79a7, 0x0072b2,
                                       0xd55e00, 0x999933, 0x882255, 0x44aa99, 0x332288};
    const size_t lap = index / COUNT_OF(colours);
    const double shift = 1.2 * (fmod(0.5 + (double)lap * 0.3819660112501051, 1) - 0.5);
    uint32_t colour = 0;
    for (int bit = 0; bit < 24; bit += 8) {
        const double part = colours[index % COUNT_OF(colours)] >> bit & 0xff;
        colour |= (uint32_t)(part + shift * (shift > 0 ? 0xff - part : part)) << bit;
    }
    return colour;
}

#endif
