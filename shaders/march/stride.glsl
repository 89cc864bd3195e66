// How far a ray may advance. The host's probe sets these, by checking against careful stepping.
#include "march/ray.glsl"

uniform float u_step;        // share of the estimate that a step takes; 0 ignores the estimate
uniform float u_stride;      // longest step, as a share of the scale
uniform float u_blind;       // step where there is no estimate, in ray widths
uniform float u_view_scale;  // distance to what the camera looks at
uniform vec4 u_extent;       // the sphere where the solid was found. Nothing is cut off by it.
uniform float u_outskirts;   // outside that sphere, steps grow by this share of the way to it

float longest_step(real t) {
    return u_stride * min(max(float(t), 0.3 * u_view_scale), u_extent.w);
}

float blind_step(Ray ray, real t) {
    float remoteness = max(float(t) / (4.0 * u_view_scale), 1.0);
    return u_blind * remoteness * ray_width(ray, max(t, real(0.2 * u_view_scale)));
}

float outskirts_step(Ray ray, real3 point) {
    vec3 offset = vec3(point) - u_extent.xyz;
    float haste = dot(offset, vec3(ray.direction)) > 0.0 ? 8.0 : 1.0;
    return max(length(offset) - u_extent.w, 0.0) * haste * u_outskirts;
}
