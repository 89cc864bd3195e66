// The stages that read a hit's normal and colour.
#include "march/facet.glsl"
#include "march/filter.glsl"
#include "shading/colour.glsl"
#include "trace/intersect.glsl"

// A ray stops a pixel or so from the solid, and an orbit changes fast with its height above that.
// So the colour is sought along the normal, at a height that depends on no pixel.
const int COLOUR_TRIES = 4;
const float READ_FROM = 1.5;    // tolerances: a ray stops at one, and backs off along its slant
const float NEAR_ENOUGH = 0.5;  // octaves, which move a colour by a twentieth of the palette
const vec2 GAIN = vec2(1.1, 2.0);  // of a move down and of one up, since estimates run short
const float HIGHEST = 8.0;      // pixels: from any higher, a deep zoom would have one colour

// Keeps the way gone along the normal in march.t, and the least miss in march.last.
void read_surface(Hit hit) {
    bool on_face = path.outcome == HIT_AT_START, sloping = true, afforded = true;
    float height = u_tolerance * path.width, wanted = min(u_colour_height, HIGHEST * path.width);
    // Seen from a little way back, detail finer than a pixel does not speckle the normal.
    vec3 back = path.outcome == HIT_NEAR ? height * hit.view : vec3(0.0);
    if (path.index == 0) path.march.t = real(0.0);
    while (path.index < COLOUR_TRIES) {
        real3 point = hit.point + real3(back + float(path.march.t) * path.normal);
        Estimate orbit = orbit_estimate(point, affordable_iterations());
        afforded = spend(orbit.inside, orbit.iterations);
        float away = max(orbit.distance - u_thickness, 0.0);
        float miss = abs(log2(max(away, 1e-30) / max(wanted, 1e-30)));
        if (afforded && path.index == 0) {
            float steepness = dot(orbit.gradient, orbit.gradient);
            // Where the estimate does not fall to nothing at the surface, its gradient is no
            // normal. Rounding can put the point on the surface, or just within it.
            bool vanishes = abs(orbit.margin - u_thickness) < 4.0 * height + 0.1 * path.width;
            sloping = steepness > 0.0 && steepness < 1e37
                && (!bool(FACETS) || path.outcome == HIT_NEAR || vanishes);
            path.normal = on_face ? path.normal
                : sloping ? orbit.gradient * inversesqrt(steepness) : hit.view;
        }
        if (afforded && (path.index == 0 || miss < path.march.last)) {
            float meant = on_face ? 0.0 : wanted > 0.0 ? wanted : height;
            float value = colour_value(orbit, hit.point, path.normal, meant);
            path.palette = palette_position(value);
            path.march.last = miss;
            if (u_geometry_only) path.result.light.y = value;
        }
        if (afforded) {
            // Further from the pixel's own height, it takes more tries; near it, none.
            float octaves = abs(log2(max(wanted, 1e-30) / max(READ_FROM * height, 1e-30)));
            bool seeks = wanted > 0.0 && sloping && !on_face && miss > NEAR_ENOUGH
                && octaves > NEAR_ENOUGH + float(path.index);
            path.march.t += real((wanted - away) * (wanted > away ? GAIN.y : GAIN.x));
            path.index = seeks ? path.index + 1 : COLOUR_TRIES;
        }
        if (!afforded || path.index == COLOUR_TRIES) break;
    }
    if (!afforded) return;
    path.facet = FACET_START;
    path.index = 0;
    bool faceted = bool(FACETS) && !(sloping || on_face);
    bool filtered = bool(FILTER) && u_filter > 0.0 && !on_face;
    path.stage = u_geometry_only ? STAGE_DONE : faceted ? STAGE_FACET : filtered ? STAGE_FILTER : STAGE_SHADE;
}

#if FILTER
const float GRADIENT_WEIGHT = 1e-3;  // it tells only where the taps do not, as in a narrow crack

void read_filtered(Hit hit) {
    float radius = max(u_filter * path.width, 8.0 * u_resolution);
    if (path.index == 0) path.normal = GRADIENT_WEIGHT * normalize(path.normal);
    if (!filter_slope(hit.point + real3(0.5 * radius * hit.view), radius, path.normal, path.index)) return;
    path.normal = normalize(path.normal);
    path.stage = STAGE_SHADE;
}
#endif

#if FACETS
void read_facet(Hit hit) {
    float radius = max(0.5 * path.width, 16.0 * u_resolution);
    if (!find_facet(hit.point, -hit.view, radius, path.facet, path.index, path.normal)) return;
#if COLOUR_BY == COLOUR_BY_NORMAL
    path.palette = palette_position(dot(path.normal, u_trap_direction));
#endif
    path.stage = STAGE_SHADE;
}
#endif
