// Moves the resumable kernel's finished samples into the sums. NaN and infinity stop here.
#include "trace/accumulate.glsl"

uniform usampler2D u_state2;
uniform ivec2 u_chunk;

void shade(ivec2 pixel) {
    ivec2 slot = pixel - u_chunk;
    if (int(saved_flags(slot) & STAGE_BITS) == STAGE_SKIPPED) discard;
    Sample result = saved_sample(slot, uintBitsToFloat(texelFetch(u_state2, slot, 0).x));
    if (!is_finite(result.light)) result.light = vec4(0.0, 0.0, 0.0, 1.0);
    accumulate(pixel, result);
}
