// Shrinks what is bright in a region onto the small grid that bloom works on. Each cell takes the
// pixels that it overlaps by area. What a pixel gives is rounded to whole grains, which add up with
// no error in any order, so the parts that separate tiles give make exactly the whole.
//
// ACROSS is the first pass. Its row n + c holds what row n of pixels gives to row c of cells, and
// the second pass adds those rows up.

#include "post/hdr_image.glsl"

uniform ivec4 span;        // the pixels that count, in the whole image: the first, then the last
uniform ivec2 origin;      // of the source in the whole image
uniform ivec2 first_cell;
uniform ivec2 cells;       // of the whole image
uniform ivec2 pixels;

const float FIREFLY = 24.0;     // one wild sample must not become a lamp
const float GRAINS = 524288.0;  // in a light of 1: a float counts up to a firefly's exactly

// A processor divides integers one pixel at a time. These quotients are small, so a float is
// within one of each.
int quotient(int above, int below) {
    int near = int(float(above) / float(below)), left = above - near * below;
    return near + int(left >= below) - int(left < 0);
}

// Lengths are whole numbers here: a pixel is `cells` long and a cell is `pixels` long.
vec2 shares(ivec2 pixel, ivec2 cell) {
    ivec2 overlap = min((pixel + 1) * cells, (cell + 1) * pixels) - max(pixel * cells, cell * pixels);
    return vec2(max(overlap, 0)) / vec2(pixels);
}

vec3 grains(ivec2 pixel, ivec2 cell) {
    vec3 colour = exposed(pixel - origin).rgb;
    float peak = peak_of(colour), kept = smoothstep(0.3, 1.3, peak) * (FIREFLY / max(peak, FIREFLY));
    vec2 share = shares(pixel, cell);
    // A pixel of a poster may give less than a grain.
    return floor(colour * (kept * share.x * share.y * GRAINS) + dither_threshold(pixel));
}

void shade(ivec2 texel) {
    const int axis = 1 - ACROSS;
    ivec2 cell = texel + first_cell;
#if ACROSS
    int both = cell.y + span.y;
    cell.y = quotient((both + 1) * cells.y - 1, pixels.y + cells.y);
#endif
    int start = cell[axis] * pixels[axis];
    int last = min(quotient(start + pixels[axis] - 1, cells[axis]), span[axis + 2]);
    vec3 sum = vec3(0.0);
    for (int n = max(quotient(start, cells[axis]), span[axis]); n <= last; n++) {
#if ACROSS
        sum += grains(ivec2(n, both - cell.y), cell);
#else
        sum += texelFetch(light, texel + ivec2(0, n - span.y), 0).rgb;
#endif
        if (n == last) break;
    }
    out0 = vec4(bool(ACROSS) ? sum : sum * (1.0 / GRAINS), 0.0);
}
