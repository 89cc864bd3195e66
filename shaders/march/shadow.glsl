// Follows a ray to a light. A near miss dims it, which makes the penumbra.
#include "march/march.glsl"

uniform float u_shadow_jitter;  // differs from sample to sample, so that steps leave no bands

const float UMBRA = 0.25;  // clearance, in widths of the light's cone, below which it is dark

// How far the ray goes before it has left the solid behind, with the tips that sampling missed.
float extent_exit(Ray ray) {
    vec3 offset = vec3(ray.origin) - u_extent.xyz;
    float middle = -dot(offset, vec3(ray.direction)), radius = 1.5 * min(u_extent.w, 1e18);
    float square = radius * radius - dot(offset, offset) + middle * middle;
    return square > 0.0 ? middle + sqrt(square) : 0.0;
}

// Nothing within a few of these casts a shadow. One sample cannot show so fine a shadow anyway.
float shadow_bias(float width) {
    return width * (bool(PATH_TRACING) ? 0.63 : u_shadow_jitter * u_shadow_jitter);
}

March shadow_from(real t) { return March(t, 0.0, FAR_AWAY, 0.0, 0, 1.0); }

// Leaves the light's visibility in m.gathered. The ray's spread is that of the light. The further
// off a caster is, the fainter its shadow, down to nothing at `fade`.
int march_shadow(Ray ray, real end, float fade, inout March m) {
    int outcome = m.t < end ? MARCHING : MISSED;
    float pace = bool(PATH_TRACING) ? 1.0 : u_shadow_jitter;
    float share = sqrt(u_step);  // a thin part that is missed matters less here than in view
    while (outcome == MARCHING) {
        Distance found;
        real3 point = ray_point(ray, m.t);
        if (estimate_distance(point, found)) {
            float cone = ray.spread * float(m.t);
            bool guided = found.distance > 0.0 && u_step > 0.0;
            float clearance = found.inside ? 0.0 : guided ? solid_distance(point, found.distance, cone) / cone : 1.0;
            float step = guided ? min(share * found.distance, 2.0 * u_max_step * u_extent.w) : 0.0;
#if JUMPS
            step = min(step, 1.0 / max(found.jump, 1e-30));
#endif
            float faded = float(m.t) / fade;
            m.gathered = min(m.gathered, mix(smoothstep(UMBRA, 1.0, clearance), 1.0, faded));
            m.t += real(max(pace * step, pace * 3.0 * UMBRA * cone + 2.5 * shadow_bias(ray.width)));
            outcome = m.gathered <= faded ? HIT : m.t < end ? MARCHING : MISSED;
        } else {
            outcome = STALLED;
        }
        if (outcome != MARCHING) break;
    }
    return outcome;
}
