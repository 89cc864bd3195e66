// A picture of the complex plane. The distance estimate draws filaments thinner than a pixel.
#include "shading/colour.glsl"

uniform vec3 u_inside_colour;

const float HALF_DARK = 9.0;  // iterations: a basin darkens toward its edge, where orbits are slow

void draw(ivec2 pixel, vec2 screen) {
    if (path.stage >= STAGE_DONE) return;
    Ray ray = camera_ray(screen, vec2(0.0), 0.0);
    real3 point = real3(ray.origin.xy, 0.0);
    Estimate orbit = orbit_estimate(point, u_maxit);
    vec3 outward = orbit.gradient * inversesqrt(max(dot(orbit.gradient, orbit.gradient), 1e-30));
    float value = colour_value(orbit, point, outward, 0.0);
    float clear = orbit.distance > 0.0 ? smoothstep(0.0, u_tolerance * ray.width, orbit.distance) : 1.0;
    float solid = CONVERGENCE ? 0.0 : orbit.inside ? 1.0 : 1.0 - clear;
    vec3 colour = palette_colour(palette_position(value));
#if COLOUR_BY == COLOUR_BY_LIMIT
    colour /= 1.0 + pow(max(orbit.convergence.count, 1e-3) / HALF_DARK, 3.0);
#endif
#if TRANSPARENT && !CONVERGENCE
    vec4 light = vec4(u_inside_colour, 1.0) * solid;
#else
    vec4 light = vec4(mix(colour, u_inside_colour, solid), 1.0);
#endif
    path.result = Sample(light, surface_of(vec3(0.0, 0.0, 1.0), light.rgb), orbit.inside ? u_view_scale : 0.0);
    if (u_geometry_only) path.result.light = vec4(orbit.inside ? u_view_scale : FAR_AWAY, value, 0.0, 0.0);
    path.stage = STAGE_DONE;
}
