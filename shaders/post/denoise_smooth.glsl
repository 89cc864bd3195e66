// One step of an edge-avoiding a-trous wavelet filter (Dammertz and others), whose tolerance
// follows each pixel's own variance (Schied and others). More samples mean less smoothing.

#include "shading/luminance.glsl"

uniform sampler2D lighting;  // alpha is its variance
uniform sampler2D surface;   // mean normal and depth; zero for the background
uniform int stride;
uniform float pixel_angle;   // a pixel's width at depth 1
uniform float trust;         // in the exposure as it is: 1 at 16 samples
uniform bool foggy;          // then even the background is noisy

// What a difference costs a neighbour, tuned for the least error against long renders of fractals.
const float LIGHTING = 0.25, TURNING = 8.0, DEPTH = 0.125;
// In the background, a pixel with this many times its neighbour's variance is the rim of a light.
const float RIM = 1e4;

void shade(ivec2 pixel) {
    ivec2 last = textureSize(lighting, 0) - 1;
    vec4 centre = texelFetch(lighting, pixel, 0);
    vec4 here = texelFetch(surface, pixel, 0);
    float brightness = luminance(centre.rgb);
    float slack = pixel_angle * float(stride) * here.w + 1e-30;
    vec4 sum = centre;
    float total = 1.0;
    for (int n = 0; n < 8; n++) {
        int index = n < 4 ? n : n + 1;
        ivec2 offset = ivec2(index % 3, index / 3) - 1;
        ivec2 place = pixel + stride * offset, inside = clamp(place, ivec2(0), last);
        vec4 other = texelFetch(lighting, inside, 0);
        vec4 there = texelFetch(surface, inside, 0);
        vec3 turn = there.xyz - here.xyz;
        float change = luminance(other.rgb) - brightness;
        bool air = foggy && here.w + there.w == 0.0;
        float noise = centre.a + other.a;
        if (air) noise = min(noise, RIM * min(centre.a, other.a));
        float contrast = LIGHTING * change * change / (noise + 1e-12);
        float crease = TURNING * float(stride) * dot(turn, turn);
        // Detail finer than a pixel shortens the mean normal, and its shading is not noise.
        float intricacy = air ? 0.0 : max(2.0 - length(here.xyz) - length(there.xyz), 0.0);
        float gap = min(DEPTH * abs(there.w - here.w) / slack, 100.0);
        float unlike = trust * (contrast + crease + intricacy) + gap;
        float weight = place == inside ? exp(-unlike) * (index % 2 == 1 ? 0.7 : 0.5) : 0.0;
        sum += other * vec4(vec3(weight), weight * weight);
        total += weight;
    }
    out0 = here.w > 0.0 || foggy ? sum / vec4(vec3(total), total * total) : centre;
}
