// How dense the fog is, and its colour. Lengths here are in view scales, so zoom changes nothing.
#include "march/step_limits.glsl"

uniform vec4 u_fog;  // colour and density

const float FOG_REACH = 6.0;  // the fog is a ball of this radius around the camera

// Such a fog has no integral in closed form: each sample of it takes an orbit.
#define FOG_FIELD (FOG_BY == FOG_BY_DISTANCE || FOG_BY == FOG_BY_ITERATION)
// In any other, only a trap's glow takes orbits. It has a walk to itself, so that lights need none.
#define GLOW_WALK (GLOWING_TRAP != 0 && !FOG_FIELD)

#if MEDIUM
uniform vec2 u_scattering;  // the share of the fog that scatters, and its anisotropy
uniform real u_fog_height;
uniform float u_fog_thickness;
uniform vec2 u_fog_iterations;  // where it starts, and one over the span to full density
#endif
#if FOG_STOPS
uniform vec4 u_fog_stops[FOG_STOPS];  // colour and place
#endif

// In thicknesses above the fog's top, and the change of that in a view scale along the ray.
vec2 fog_altitude(real3 origin, vec3 direction) {
#if FOG_BY == FOG_BY_HEIGHT
    return vec2(float(origin.z - u_fog_height) / u_view_scale, direction.z) / u_fog_thickness;
#else
    return vec2(0.0);
#endif
}

// The share of the full density at t along a ray, in an even fog or one that lies low.
float fog_level(vec2 altitude, float t) {
    return FOG_BY == FOG_BY_HEIGHT ? exp(-clamp(altitude.x + altitude.y * t, 0.0, 80.0)) : 1.0;
}

// The integral of that density from a to b.
float optical_depth(vec2 altitude, float a, float b) {
    float mean = 1.0;
#if FOG_BY == FOG_BY_HEIGHT
    float rise = altitude.y * (b - a);
    vec2 ends = altitude.x + altitude.y * vec2(a, b), below = min(ends, 0.0);
    float area = max(ends.x, ends.y) < 0.0 ? rise
        : below.y - below.x + fog_level(altitude, a) - fog_level(altitude, b);
    mean = abs(rise) < 0.01 ? fog_level(altitude, 0.5 * (a + b)) : area / rise;
#endif
    return u_fog.w * mean * (b - a);
}

// What is left of a lamp's light after `distance`. The haze dims only what the camera sees.
float lamp_transmittance(real3 point, vec3 direction, float distance) {
#if SCATTERING && !FOG_FIELD
    float way = distance < FAR_AWAY ? min(distance / u_view_scale, 2.0 * FOG_REACH) : 0.0;
    return exp(-u_scattering.x * optical_depth(fog_altitude(point, direction), 0.0, way));
#else
    return 1.0;
#endif
}

vec3 fog_colour(float place) {
#if FOG_STOPS
    vec3 colour = u_fog_stops[0].rgb;
    for (int i = 1; i < FOG_STOPS; i++) {
        float part = (place - u_fog_stops[i - 1].a) / max(u_fog_stops[i].a - u_fog_stops[i - 1].a, 1e-6);
        colour = mix(colour, u_fog_stops[i].rgb, clamp(part, 0.0, 1.0));
    }
    return colour;
#else
    return u_fog.rgb;
#endif
}

#if SCATTERING
// Pi times Henyey and Greenstein's phase function, as lights are scaled in material.glsl.
float phase(float cosine) {
    float g = u_scattering.y, x = inversesqrt(1.0 + g * g - 2.0 * g * cosine);
    return 0.25 * (1.0 - g * g) * x * x * x;
}

vec3 sample_phase(vec3 direction, vec2 u) {
    float g = u_scattering.y, even = 1.0 - 2.0 * u.x, x = (1.0 - g * g) / (1.0 + g * even);
    float z = abs(g) < 0.01 ? even : clamp((1.0 + g * g - x * x) / (2.0 * g), -1.0, 1.0);
    vec2 around = vec2(cos(2.0 * PI * u.y), sin(2.0 * PI * u.y));
    return frame_around(direction) * vec3(sqrt(1.0 - z * z) * around, z);
}
#endif
