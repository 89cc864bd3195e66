// The last pass: bloom, tone map, straight alpha and dither.
// LEVELS is 255 or 65535, or 0 to leave the light linear and premultiplied.

#include "post/tone.glsl"

uniform ivec2 origin;  // of this region in the whole image

#if BLOOM
uniform sampler2D halo_map;
uniform vec2 image_size;
uniform float bloom;

// A cubic B-spline from four bilinear taps, since a poster would show the creases of one.
vec3 halo_at(ivec2 pixel) {
    vec2 size = vec2(textureSize(halo_map, 0));
    vec2 place = (vec2(pixel + origin) + 0.5) / image_size * size - 0.5;
    vec2 cell = floor(place), t = place - cell, s = 1.0 - t;
    vec2 second = 2.0 / 3.0 - t * t * (1.0 - 0.5 * t), last = t * t * t / 6.0;
    vec2 near = s * s * s / 6.0 + second;
    vec2 low = (cell - 0.5 + second / near) / size;
    vec2 high = (cell + 1.5 + last / (1.0 - near)) / size;
    vec3 top = mix(texture(halo_map, vec2(high.x, low.y)), texture(halo_map, low), near.x).rgb;
    vec3 bottom = mix(texture(halo_map, high), texture(halo_map, vec2(low.x, high.y)), near.x).rgb;
    return bloom * mix(bottom, top, near.y);
}
#endif

// The nearest half floats, with ties to even. Every factor is a power of two, so this is exact.
vec4 as_half(vec4 value) {
    ivec4 exponent = max(floatBitsToInt(value) >> 23, 127 - 14) - 10;
    return roundEven(value * intBitsToFloat((254 - exponent) << 23)) * intBitsToFloat(exponent << 23);
}

// A halo has no coverage of its own, so it takes the least alpha that can carry it.
vec4 straight_alpha(vec4 solid, vec3 halo) {
    float cover = min(solid.a, 1.0);
    bool bare = cover < 1e-6;
    vec3 body = display(solid.rgb / max(cover, 1e-6) + halo);
    vec3 around = display(bare ? solid.rgb + halo : halo);
    float alpha = cover + (1.0 - cover) * peak_of(around);
    if (alpha * float(LEVELS) < 0.5) return vec4(0.0);
    return vec4((cover * body + (1.0 - cover) * around) / alpha, alpha);
}

void shade(ivec2 pixel) {
    vec4 solid = exposed(pixel);
#if HALF_FLOATS
    solid = as_half(solid);
#endif
#if BLOOM
    vec3 halo = halo_at(pixel);
#else
    vec3 halo = vec3(0.0);
#endif
#if LEVELS == 0
    out0 = vec4(min(solid.rgb + halo, BRIGHTEST), solid.a);
#else
#if TRANSPARENT
    vec4 shown = straight_alpha(solid, halo);
#else
    vec4 shown = vec4(display(solid.rgb + halo), 1.0);
#endif
    vec4 threshold = vec4(vec3(DITHER == 1 ? dither_threshold(pixel + origin) : 0.5), 0.5);
    // Rounded here, because OpenGL lets a driver round either way.
    out0 = floor(min(shown, 1.0) * float(LEVELS) + threshold) / float(LEVELS);
#endif
}
