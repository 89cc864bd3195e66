// Adds to the sample in hand.
#include "shading/material.glsl"
#include "trace/path_state.glsl"

const float EYE_SHARE = STEREO == STEREO_ANAGLYPH ? 0.5 : 1.0;

// Whether the camera sees along this ray, if only through glass or in a mirroring floor.
bool in_view() {
#if SPECULAR_RAYS
    return !bool(PATH_TRACING) || !path.diffused;
#else
    return path.bounce == 0;
#endif
}

// Whether the ray, should it miss, shows the background rather than the sky that gives light.
bool sees_background() {
#if SPECULAR_RAYS
    return in_view() && !path.turned;
#else
    return path.bounce == 0;
#endif
}

// Whether a light that the ray meets is yet to be counted.
bool sees_lights() {
#if SPECULAR_RAYS
    return !path.lit && (in_view() || bool(CAUSTICS));
#else
    return path.bounce == 0;
#endif
}

#if SPECULAR_RAYS
// `direct` has no other kind of bounce.
int crossings() { return bool(PATH_TRACING) ? path.crossings : path.bounce; }
#endif

bool in_glass() {
#if GLASS
    return path.in_glass;
#else
    return false;
#endif
}

vec2 bounce_random(int dimension) {
    return random_pair(dimension + DIMENSIONS_PER_BOUNCE * path.bounce);
}

void add_alpha(float share) { path.result.light.a += EYE_SHARE * share; }

void add_light(vec3 light) {
#if TRANSPARENT && GROUND != GROUND_NONE
    // What reaches a floor that shows only shadows is what shows through it.
    if (path.shadow_catcher) {
        path.result.light.a -= luminance(path.throughput * light);
        return;
    }
#endif
    path.result.light.rgb += path.throughput * light;
}

// The background takes this share of the pixel.
void add_background(vec3 behind, float share) {
#if !TRANSPARENT
    add_light(share * behind);
    if (!bool(SPECULAR_RAYS) || path.bounce == 0) add_alpha(share);
#elif GLASS
    if (path.bounce > 0) path.result.light.a -= share * luminance(path.throughput);
#endif
}
