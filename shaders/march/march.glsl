// Sphere tracing (Hart, 1996) by the estimate where there is one, fixed steps where there is none,
// and bisection once a step has landed inside.
#include "march/projection.glsl"
#include "march/region.glsl"
#include "march/state.glsl"
#include "march/step_limits.glsl"

uniform float u_tolerance;      // an estimate under this many ray widths is a hit
uniform float u_max_overshoot;  // of a step past the estimate, in tolerances
uniform int u_max_steps;
uniform float u_glow_size;
uniform bool u_cone_pass;       // rays are cones as wide as a block of pixels

const float FINEST = 1.0 / 512.0;  // bisection ends at this many ray widths
// A ray aims this many tolerances short of the solid, so as to land within the last one. A ray
// that has taken many steps is grazing, and holds up its neighbours: it aims further with each.
const float AIM_SHORT = 0.7;
const float AIM_GAIN = 0.25;
// The shortest step, without which a ray would creep along a surface that it never meets.
const float LEAST_TOLERANCES = 0.6;
const vec2 LEAST_WIDTHS = vec2(0.025, 0.15);  // for the most careful stepping, and for the boldest
const float FIXED_APPROACH = 0.1;  // with no estimate, a part outside the extent must still be met
const float PAST_JUMP = 0.5;       // ray widths: a tooth any deeper would show
const float GLOW_REACH = 8.0;      // in glow sizes: beyond it the halo is too faint to see
const float GLOW_STEP = 0.3;       // share of the estimate, at which the halo shows no bands

int march(Ray ray, real end, inout March m) {
    int outcome = m.t < end ? MARCHING : MISSED;
    float distance = 0.0;
    while (outcome == MARCHING) {
        real3 point = ray_point(ray, m.t);
        Distance found;
        bool afforded = estimate_distance(point, found);
        float width = ray_width(ray, m.t), tolerance = u_tolerance * width;
        float finest = max(FINEST * width, 0.25 * u_resolution);
        float approach = approach_step(ray, point);
#if JUMPS
        // Nothing is known beyond a jump. A ray may just cross it, but a cone must stop there.
        float known = max(1.0 / max(found.jump, 1e-30), approach);
        if (u_cone_pass) found.distance = min(found.distance, known);
#endif
#if PLANES || BOUNDS
        // A ray keeps within the region. A cone may lie across its edge.
        float outside = u_cone_pass ? region_distance(point) : 0.0;
        found.inside = found.inside && outside <= 0.0;
        found.distance = max(found.distance, outside);
#endif
        distance = found.distance;
        bool guided = found.distance > 0.0 && u_step > 0.0;
        bool near = guided && found.distance < tolerance;
        // A long step that lands much nearer than it aimed has overshot.
        bool too_deep = m.behind > 2.0 * tolerance
            && u_step * (found.distance - 0.5 * tolerance) < (1.0 - u_step) * m.behind;

        float longest = longest_step(m.t, m.steps == 0 ? found.distance : 0.0);
        float beyond = tolerance * min(AIM_GAIN * float(m.steps) - AIM_SHORT, u_max_overshoot);
        float step = min(u_step * (found.distance + beyond), max(longest, approach));
        float shortest = max(LEAST_TOLERANCES * tolerance, clamp(u_step, LEAST_WIDTHS.x, LEAST_WIDTHS.y) * width);
#if JUMPS
        step = min(step, known + PAST_JUMP * width);
#endif
        step = guided ? max(step, shortest) : fixed_step(ray, m.t) + FIXED_APPROACH * approach;
#if GLOW
        float glow_size = u_glow_size * max(float(m.t), u_resolution);
        float away = guided ? solid_distance(point, found.distance, GLOW_REACH * glow_size) : FAR_AWAY;
        float halo = min(away / max(glow_size, 1e-30), 4.0 * GLOW_REACH);
        if (u_glow_size > 0.0 && halo < GLOW_REACH) step = min(step, max(GLOW_STEP * away, width));
#endif
        step = min(step, 0.5 * m.ahead);

        if (!afforded) {
            outcome = STALLED;
        } else if ((found.inside || near) && m.behind == 0.0) {
            outcome = HIT_AT_START;
        } else if (found.inside || (near && too_deep)) {
            if (m.behind < finest) outcome = HIT;
            else m.behind *= 0.5;
            m.ahead = m.behind;
            m.t -= real(m.behind);
        } else if (near) {
            outcome = HIT_NEAR;
        } else if (m.ahead < finest || (!guided && u_fixed_step + approach == 0.0)) {
            outcome = HIT;
        } else {
#if GLOW
            if (u_glow_size > 0.0) m.gathered += halo * exp(-halo) * step / max(away, width);
#endif
            m.t += real(step);
            m.behind = step;
            m.ahead -= step;
            m.last = found.distance;
            m.steps++;
            outcome = m.t >= end ? MISSED : m.steps >= u_max_steps ? GAVE_UP : MARCHING;
        }
        if (outcome != MARCHING) break;
    }
    // Every hit is moved back to the same height, so that steps leave no contours.
    float slope = m.last > distance ? (m.last - distance) / m.behind : 1.0;
    float sunk = u_tolerance * ray_width(ray, m.t) - distance;
    if (outcome == HIT_NEAR) m.t -= real(min(sunk / slope, m.behind));
    return outcome;
}
