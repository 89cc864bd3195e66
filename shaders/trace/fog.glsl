// The stages that take a ray through the fog, between its march and its hit. Of each light,
//
//     L = integral of T(t) density(t) colour(t) phase light(t) visibility(t) dt
//
// is summed over cells without the visibility, which is cheap. The way is then cut into a few taps,
// and each sends one shadow ray, from a cell drawn by its share of that sum. Lengths are in view
// scales.
#include "shading/trap_light.glsl"
#include "trace/shadow_ray.glsl"

#if MEDIUM
#define SHAFTS (SCATTERING != 0 && FOG_LIGHTS > 0)
const int FOG_GROUPS = SHAFTS ? FOG_LIGHTS : 1;
const int FOG_RAYS = 3;  // for a pixel of `direct`
const int FOG_TAPS = bool(PATH_TRACING) || !SHAFTS ? 1 : (FOG_RAYS + FOG_GROUPS / 2) / FOG_GROUPS;
const int LATER_TAPS = 2;  // at most, for what is seen through glass or in a mirror
// Shafts in a mirror are smoothed for this many samples, which would speckle. Any more blur ripples.
const int SMOOTHED_SAMPLES = bool(PATH_TRACING) ? 0 : 2;
const float FAINT = 0.25;  // of the sky's light: one ray for so much makes noise that barely shows
const float FOG_CELLS = 12.0;  // along the whole way, where the light or the colour varies
// Detail finer than three pixels would be lost along the ray anyway. In a small picture, so wide a
// shadow ray would step over walls.
const float SHAFT_WIDTH = 3.0;
const float SHAFT_ROWS = 135.0;
// Cells of a fog that takes orbits are this share of the way to the solid, but no shorter than
// these shares of the fog's thickness and of the way from the camera.
const float CELL_ROOM = 0.7;
const float CELL_THICKNESS = 0.6;
const float CELL_REMOTE = 0.025;
const float OPAQUE = 7.0;  // optical depth

// Spaces cells with a density of width / (width + |t - centre|)^2. That is within a factor of two
// of Kulla and Fajardo's equiangular sampling (2012) about a lamp, and needs no tangent.
struct Warp {
    float centre;
    float width;
};

float warped(Warp warp, float t) { return (t - warp.centre) / (warp.width + abs(t - warp.centre)); }

float unwarped(Warp warp, float u) { return warp.centre + warp.width * u / max(1.0 - abs(u), 1e-7); }

Warp warp_for(Source source, vec3 direction, vec2 altitude) {
    float end = path.walk.end;
    Warp warp = Warp(0.0, 1.0 / max(bool(FOG_FIELD) ? 0.0 : u_fog.w, 0.7));
    if (source.range > 0.0) {
        float scale = source.range / u_view_scale;
        warp.centre = clamp(scale * dot(source.place, direction), 0.0, end);
        warp.width = max(distance(scale * source.place, warp.centre * direction), scale * source.radius);
    } else if (FOG_BY == FOG_BY_HEIGHT) {
        if (altitude.y < 0.0) warp.centre = clamp(altitude.x / min(-altitude.y, 1e30), 0.0, end);
        warp.width = min(warp.width, (2.0 + max(-altitude.x, 0.0)) / max(abs(altitude.y), 1e-6));
    }
    warp.width = clamp(warp.width, 1e-3 * end, 4.0 * end);
    return warp;
}

Source no_source() { return Source(vec3(0.0, 0.0, 1.0), 0.0, vec3(0.0), 0.0, vec4(0.0), 0.0, 0.0, 0.0, false); }

// One light of the group, by roughly its share of their glow along the ray, with the power of all.
Source choose_source(int group, Ray ray, vec2 altitude, float u) {
#if SHAFTS
    ivec2 members = light_group(group);
    Choice choice = Choice(members.x, 1.0, Reservoir(0.0, u));
#if LIGHT_TABLE
    vec3 direction = vec3(ray.direction);
    for (int i = members.x; i < members.y; i++) {
        Source source = source_at(i, ray.origin);
        Warp warp = warp_for(source, direction, altitude);
        float scale = source.range / u_view_scale, span = warped(warp, path.walk.end) - warped(warp, 0.0);
        vec3 nearest = scale * source.place - warp.centre * direction;
        float square = max(dot(nearest, nearest), warp.width * warp.width);
        float glow = source.range > 0.0 ? scale * scale / square : 1.0;
        float dimmed = bool(FOG_FIELD) ? 0.0 : optical_depth(altitude, 0.0, warp.centre);
        float weight = weight_of(source.power) * source.fog * glow * span * warp.width / (1.0 + dimmed * dimmed);
        consider(choice, i, weight);
    }
#endif
    Source source = source_at(choice.index, ray.origin);
    source.fog *= gain_of(choice);
    return source;
#else
    return no_source();
#endif
}

struct FogSample {
    float level;  // share of the full density
    float room;   // to the solid
    vec3 light;   // from the trap
};

// Adds what an orbit tells. False if it stalled.
bool sample_fog(Ray ray, float t, inout FogSample fog) {
    bool afforded = true;
#if FOG_FIELD || GLOWING_TRAP
    real3 point = ray_point(ray, real(t * u_view_scale));
#if FOG_BY == FOG_BY_ITERATION || GLOWING_TRAP
    Estimate found = orbit_estimate(point, affordable_iterations());
    afforded = spend(found.inside, found.iterations);
#else
    Distance found;
    afforded = estimate_distance(point, found);
#endif
    float cut = max(region_distance(point), 0.0) / u_view_scale;
    fog.room = max(found.inside ? 0.0 : found.distance / u_view_scale, cut);
#if FOG_BY == FOG_BY_DISTANCE
    fog.level = found.inside || found.distance > 0.0 ? exp(-min(fog.room / u_fog_thickness, 80.0)) : 0.0;
#elif FOG_BY == FOG_BY_ITERATION
    float part = found.inside ? 1.0 : clamp((found.count - u_fog_iterations.x) * u_fog_iterations.y, 0.0, 1.0);
    fog.level = cut > 0.0 ? 0.0 : part * part;
#endif
#if GLOWING_TRAP
    fog.light = cut > 0.0 ? vec3(0.0) : u_trap_light_fog * trap_glow(found.trap_light);
#endif
#endif
    return afforded;
}

// Where light that is stopped between 0 and 1 of an even cell is stopped.
float free_path(float depth, float u) {
    return depth < 1e-3 ? u : -log(1.0 - u * (1.0 - exp(-depth))) / depth;
}

vec3 mean_sky() { return u_irradiance[0] + u_irradiance[2] / 3.0; }

// Shadow rays are nearly all that shafts cost. A sun gets fewer where its light is faint, as it is
// above a mist, or in a reflection.
int taps_for(Source source, vec3 direction, vec2 altitude) {
    int most = path.bounce == 0 ? FOG_TAPS : min(FOG_TAPS, LATER_TAPS);
#if SHAFTS && !FOG_FIELD && !PATH_TRACING
    float stopped = min(optical_depth(altitude, 0.0, path.walk.end), 1.0) * u_scattering.x;
    float light = weight_of(path.throughput * source.power) * source.fog * stopped * phase(dot(source.place, direction));
    float each = FAINT * weight_of(mean_sky());
    if (source.range == 0.0 && light < float(most) * each) most = min(1 + int(light / each), most);
#endif
    return most;
}

// The light of the sky, which `direct` takes to reach all of the fog.
vec3 sky_in_fog(vec3 direction) {
    return max(mix(mean_sky(), sky_irradiance(direction), u_scattering.y), 0.0);
}

// Sums the cells of one tap. The `first` group's walk also gathers what no light casts, but for a
// `glow` that has its own.
bool walk_cells(Ray ray, Source source, vec2 altitude, int tap, int taps, bool first, bool glow, vec2 u) {
    vec3 direction = vec3(ray.direction);
    Warp warp = warp_for(source, direction, altitude);
    float low = warped(warp, 0.0), high = warped(warp, path.walk.end);
    float last = mix(low, high, float(tap + 1) / float(taps));
    float end = tap + 1 == taps ? path.walk.end : unwarped(warp, last);
    bool lamp = source.range > 0.0, afforded = true;
    bool even = FOG_BY == FOG_BY_EVEN && FOG_STOPS == 0 && !lamp && !glow;
    float stride = (high - low) / (even ? float(taps) : FOG_CELLS);
    // Rays that light a surface meet only the part of the fog that scatters.
    float strength = in_view() ? 1.0 : u_scattering.x, albedo = in_view() ? u_scattering.x : 1.0;
    vec3 ambient = vec3(1.0 - albedo) + (bool(PATH_TRACING) ? vec3(0.0) : albedo * sky_in_fog(direction));
    while (path.walk.t < end) {
        float a = path.walk.t, from = warped(warp, a);
        float b = from + 1.01 * stride < last ? unwarped(warp, from + stride) : end;
#if FOG_FIELD || GLOWING_TRAP
        float shortest = max(FOG_BY == FOG_BY_DISTANCE ? CELL_THICKNESS * u_fog_thickness : 0.0, CELL_REMOTE * (a + 0.2));
        if (FOG_FIELD || glow) b = min(b, a + max(CELL_ROOM * path.walk.room, shortest));
#endif
        b = min(max(b, a + 1e-5 * end), end);
        float span = warped(warp, b) - from, depth = strength * optical_depth(altitude, a, b);
        float t = lamp || bool(FOG_FIELD) ? unwarped(warp, from + u.x * span) : mix(a, b, free_path(depth, u.x));
        t = clamp(t, a, b);
        FogSample fog = FogSample(fog_level(altitude, t), FAR_AWAY, vec3(0.0));
        if (FOG_FIELD || glow) afforded = sample_fog(ray, t, fog);
        if (afforded) {
            float density = strength * u_fog.w * fog.level, clear = exp(-path.walk.depth);
            if (bool(FOG_FIELD)) depth = density * (b - a);
            float stopped = clear * (depth < 1e-3 ? depth : 1.0 - exp(-depth));
            vec3 colour = fog_colour(FOG_BY == FOG_BY_EVEN ? t / FOG_REACH : fog.level);
            if (first || glow) add_light(stopped * colour * ((glow ? vec3(0.0) : ambient) + albedo * fog.light));
#if SHAFTS
            float before = bool(FOG_FIELD) ? density * (t - a) : strength * optical_depth(altitude, a, t);
            float stretch = warp.width + abs(t - warp.centre);
            float weight = lamp ? clear * exp(-before) * density * span * stretch * stretch / warp.width : stopped;
            Light light = light_from(source, direction * (t * u_view_scale), true);
            weight *= lamp_transmittance(ray_point(ray, real(t * u_view_scale)), light.direction, light.distance);
            vec3 scattered = weight * albedo * source.fog * phase(dot(light.direction, direction)) * colour * light.power;
            path.walk.light += scattered;
            if (offer(path.walk.shaft_lot, weight_of(scattered))) path.walk.shaft = t;
#endif
#if SCATTERING && PATH_TRACING
            if (first) {
                path.walk.scattered += stopped * albedo * colour * path.throughput;
                if (offer(path.walk.event_lot, stopped * weight_of(colour))) path.walk.event = mix(a, b, free_path(depth, u.y));
            }
#endif
            path.walk.depth += depth;
            path.walk.room = fog.room;
            path.walk.t = bool(FOG_FIELD) && path.walk.depth > OPAQUE ? path.walk.end : b;
            budget--;
        }
        if (!afforded || path.walk.t >= end) break;
    }
    return afforded;
}

// `direct` takes few samples, which look best as a fine dither.
vec2 fog_random(int dimension) {
    return bool(PATH_TRACING) ? bounce_random(dimension) : dithered_pair(dimension);
}

void gather_glow(Ray ray) {
    vec2 altitude = fog_altitude(ray.origin, vec3(ray.direction));
    vec2 u = fog_random(DIMENSION_FOG);
    if (path.walk.end > 0.0 && !walk_cells(ray, no_source(), altitude, 0, 1, false, true, u)) return;
    path.stage = STAGE_FOG;
}

void cross_fog(Ray primary, vec2 backdrop) {
    Ray ray = current_ray(primary);
    vec2 altitude = fog_altitude(ray.origin, vec3(ray.direction));
    bool stalled = false;
    while (path.walk.end > 0.0 && path.index < FOG_GROUPS * FOG_TAPS) {
        int group = FOG_GROUPS == 1 ? 0 : path.index / FOG_TAPS, tap = path.index - group * FOG_TAPS;
        vec2 lots = fog_random(DIMENSION_FOG_LOTS + group), u = fog_random(DIMENSION_FOG + group);
        Source source = choose_source(group, ray, altitude, lots.x);
        int taps = taps_for(source, vec3(ray.direction), altitude);
        if (!resumes(STAGE_CELLS) && !resumes(STAGE_SHAFT)) {
            path.walk.light = vec3(0.0);
            path.walk.shaft = 0.0;
            path.walk.shaft_lot = Reservoir(0.0, lots.y);
            if (tap == 0) path.walk.t = path.walk.depth = path.walk.room = 0.0;
            path.stage = STAGE_CELLS;
        }
        if (!resumes(STAGE_SHAFT)) stalled = !walk_cells(ray, source, altitude, tap, taps, group == 0, false, u);
#if SHAFTS
        if (!stalled) {
            real t = real(path.walk.shaft * u_view_scale);
            real depth = path.bounce == 0 ? t : path.depth;
            // Shadows reach as far for the fog before the camera as for what it looks at.
            Hit from = Hit(ray_point(ray, t), vec3(0.0), u_rows * ray_width(primary, max(depth, real(u_view_scale))));
            Light light = light_from(source, vec3(ray.direction * t), true);
            stalled = !trace_shadow(light, from, min(SHAFT_WIDTH, u_rows / SHAFT_ROWS) * ray_width(ray, t), max(float(depth), u_view_scale),
                bounce_random(DIMENSION_SHAFTS + group), path.walk.shaft_lot.total > 0.0, resumes(STAGE_SHAFT));
            path.stage = STAGE_SHAFT;
            vec3 shaft = stalled ? vec3(0.0) : visibility() * path.walk.light;
            add_light(shaft);
            if (path.bounce == 0 || u_sample < SMOOTHED_SAMPLES) path.shafts += path.throughput * shaft;
        }
#endif
        if (!stalled) {
            path.stage = STAGE_FOG;
            path.index = tap + 1 < taps ? path.index + 1 : (group + 1) * FOG_TAPS;
        }
        if (stalled || path.index == FOG_GROUPS * FOG_TAPS) break;
    }
    if (!stalled) arrive(ray, path.walk.way, path.walk.depth, backdrop);
}
#endif
