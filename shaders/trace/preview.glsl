// A first look at a formula that has just been typed. A driver's compiler takes its time over
// each copy of the orbit, so there is one, in one loop that marches to the solid and on to the
// first light. The number of steps stands for occlusion.
#include "trace/camera.glsl"
#include "march/budget.glsl"
#include "march/region.glsl"
#include "march/step_limits.glsl"
#include "shading/colour.glsl"
#include "shading/lights.glsl"
#include "shading/sky.glsl"

uniform vec4 u_grid;
uniform float u_tolerance;
uniform float u_horizon;

const int MOST_STEPS = 120;        // to the solid, and again to the light
const int MOST_ITERATIONS = 3000;  // for a pixel, so that no watchdog or loop cap is met
const float AIM_SHORT = 0.7;       // tolerances: from any nearer, finer detail speckles the normal
const float FINEST = 0.25;         // pixels: with no tolerance, a ray would never land
const float LIFT = 1.5;            // pixels: from any lower, a hit would shadow itself
const float HEADLIGHT = 0.15;      // so that a shape shows whatever else the scene lights it with
const float DIMMING = 0.02;        // with each step past the first few

void shade(ivec2 pixel) {
    vec2 screen = (vec2(pixel) + 0.5) * u_grid.xy + u_grid.zw;
    Ray ray = camera_ray(screen, vec2(0.0), 0.0);
    vec4 behind = vec4(background(vec3(ray.direction), screen), 1.0) * float(!bool(TRANSPARENT));
    Span span = region_span(ray);
    real t = span.enter, end = min(span.leave, real(u_horizon));
    vec3 normal = span.face, direct = vec3(0.0);
    float value = 0.0;
    int steps = 0, steps_to_solid = 0, spent = 0;
    bool going = t < end, found = false;
    while (going) {
        real3 point = ray_point(ray, t);
        Estimate orbit = orbit_estimate(point, u_maxit);
        float width = ray_width(ray, t);
        float near = max(u_tolerance, FINEST) * width, away = orbit.distance - u_thickness;
        float steepness = dot(orbit.gradient, orbit.gradient);
        if (!found && !orbit.inside && steepness > 0.0 && steepness < 1e37)
            normal = orbit.gradient * inversesqrt(steepness);
        if (!found && (!orbit.inside || steps == 0)) value = colour_value(orbit, point, normal, 0.0);
        spent += orbit.iterations + 3;
        bool hit = orbit.inside || (orbit.distance > 0.0 && away < near);
        float longest = max(longest_step(t, steps == 0 ? away : 0.0), approach_step(ray, point));
        if (!hit) t += real(orbit.distance > 0.0 ? min(u_step * (away - AIM_SHORT * near), longest) : longest);
        going = !hit && t < end && ++steps < MOST_STEPS && spent < MOST_ITERATIONS;
        if (found && hit) direct = vec3(0.0);
        if (!found && !going && t < end) {
            found = true;
            steps_to_solid = steps;
#if LIGHTS
            Light light = light_from(source_at(0, point), vec3(0.0), false);
            float facing = max(dot(normal, light.direction), 0.0);
            direct = facing * light.power;
            end = real(min(light.distance, light.reach * float(t)));
            ray = Ray(point + real3(LIFT * max(near, width) * normal), real3(light.direction), width, 0.0);
            end = min(min(end, region_span(ray).leave), real(2.0 * u_extent.w));
            t = real(0.0);
            steps = 0;
            going = facing > 0.0 && t < end && spent < MOST_ITERATIONS;
#endif
        }
        if (!going) break;
    }
    vec3 light = sky_irradiance(normal) * exp(-DIMMING * float(max(steps_to_solid - 6, 0))) + direct;
    light = max(light, -HEADLIGHT * dot(normal, vec3(u_forward)));
    out0 = found ? vec4(light * palette_colour(palette_position(value)), 1.0) : behind;
}
