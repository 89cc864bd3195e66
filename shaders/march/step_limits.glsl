// How far a ray may advance. The host calibrates these against careful stepping.
#include "march/ray.glsl"

uniform float u_step;        // share of the estimate that a step takes; 0 ignores the estimate
uniform float u_max_step;    // as a share of the step scale
uniform float u_fixed_step;  // where there is no estimate, in ray widths
uniform float u_step_scale;  // the way to the target, or to the solid if that is further
uniform vec4 u_extent;       // the sphere where the solid was found. Nothing is cut off by it.
uniform float u_approach;    // outside that sphere, steps grow by this share of the way to it

// These are in step scales. A step in proportion to t would never leave the camera, and one of a
// pixel would never reach the horizon.
const float NEAR_FOR_LONGEST = 0.3;
const float NEAR_FOR_FIXED = 0.2;
const float REMOTE = 4.0;
const float LEAVING_SPEEDUP = 8.0;  // little is left to meet for a ray that heads away

// `clear` is the estimate where the ray starts. It serves until the solid has been found.
float longest_step(real t, float clear) {
    return u_max_step * min(max(float(t), NEAR_FOR_LONGEST * max(u_step_scale, clear)), u_extent.w);
}

float fixed_step(Ray ray, real t) {
    float remoteness = max(float(t) / (REMOTE * u_step_scale), 1.0);
    return u_fixed_step * remoteness * ray_width(ray, max(t, real(NEAR_FOR_FIXED * u_step_scale)));
}

float approach_step(Ray ray, real3 point) {
    vec3 offset = vec3(point) - u_extent.xyz;
    float speed = dot(offset, vec3(ray.direction)) > 0.0 ? LEAVING_SPEEDUP : 1.0;
    return max(length(offset) - u_extent.w, 0.0) * speed * u_approach;
}
