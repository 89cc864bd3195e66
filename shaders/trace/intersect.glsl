// The stages that find what a ray meets.
#include "march/interior.glsl"
#include "march/region.glsl"
#include "shading/coat.glsl"
#include "shading/interior.glsl"
#include "shading/sky.glsl"
#include "trace/emitters.glsl"

uniform sampler2D u_cone_depth;  // how far the rays of each block are known to be clear
uniform ivec3 u_cone_grid;  // offset of the region in that map, and log2 of a block's side
uniform float u_horizon;
uniform float u_rows;             // pixels in the view's height
uniform real u_ground_height;
uniform bool u_sees_floor;        // a depth map does; rays that study the solid do not
uniform int u_refractions;
uniform vec3 u_glow;

const float BOUNCE_SPREAD = 0.004;  // bounced rays need not see fine detail
const float REACH = 8.0;            // light comes from within this many view heights
const float INTERIOR_STEP = 0.02;   // of the view's height, or of the solid's if that is less

struct Hit {
    real3 point;
    vec3 view;    // back along the ray
    float scale;  // the height of the view there, so that shading does not depend on zoom
};

// A float holds a deep zoom's offset from the first hit. In single precision it holds the point
// itself, and the primary ray takes no registers once it has set out.
real3 path_point(Ray primary) {
    return bool(DOUBLE) ? ray_point(primary, path.depth) + real3(path.offset) : real3(path.offset);
}

void set_out(Ray primary) {
    path.offset = bool(DOUBLE) ? vec3(0.0) : vec3(primary.origin);
    path.direction = vec3(primary.direction);
    path.width = primary.width;
}

float view_height(Ray primary) { return u_rows * ray_width(primary, path.depth); }

Ray current_ray(Ray primary) {
#if PATH_TRACING || SPECULAR_RAYS
    float spread = in_view() ? primary.spread : BOUNCE_SPREAD;
    if (!bool(DOUBLE) || path.bounce > 0) return Ray(path_point(primary), real3(path.direction), path.width, spread);
#endif
    return primary;
}

Hit current_hit(Ray primary) { return Hit(path_point(primary), -path.direction, view_height(primary)); }

// Glass is left as if by a ray that comes the other way.
Hit from_outside(Hit hit) { return Hit(hit.point, in_glass() ? -hit.view : hit.view, hit.scale); }

// The normal where the ray came into the region, for a hit right there.
vec3 cut_face(Ray primary, Hit hit) {
    real3 before = hit.point + real3(hit.view * (in_glass() ? hit.scale : path.width));
    return region_span(Ray(path.bounce == 0 ? primary.origin : before, real3(-hit.view), 0.0, 0.0)).face;
}

void start_ray(ivec2 pixel, Span span) {
    ivec2 block = (pixel + u_cone_grid.xy) >> u_cone_grid.z;
    float clear = texelFetch(u_cone_depth, min(block, textureSize(u_cone_depth, 0) - 1), 0).r;
    real enter = u_cone_pass ? real(0.0) : span.enter;
    path.march = march_from(path.bounce == 0 ? max(enter, real(clear)) : enter);
    path.march.behind = float(path.march.t - enter);
    path.stage = in_glass() ? STAGE_INTERIOR : STAGE_MARCH;
}

real ground_distance(Ray ray) {
#if GROUND != GROUND_NONE
    real height = ray.origin.z - u_ground_height;
    bool seen = !u_geometry_only || (GROUND != GROUND_SHADOW && u_sees_floor);
    if (seen && height > 0.0 && ray.direction.z < -1e-6) return height / -ray.direction.z;
#endif
    return real(FAR_AWAY);
}

// Through glass, a gradient shifts as far as the ray has turned.
vec2 gradient_shift(vec3 direction) {
    vec2 shift = vec2(dot(direction, vec3(u_right)), -dot(direction, vec3(u_up)));
    return !bool(SPECULAR_RAYS) ? vec2(0.0) : PROJECTION == PROJECTION_PERSPECTIVE ? shift / u_half_view : shift;
}

// What the ray shows if it misses. `backdrop` is its place on the screen, less its first shift.
vec3 seen_behind(vec2 backdrop) { return background(path.direction, backdrop + gradient_shift(path.direction)); }

// How far a ray runs in the fog, in view scales.
float fog_ahead(Ray primary, Ray ray) {
    if (!bool(SPECULAR_RAYS) && !bool(MEDIUM)) return FOG_REACH;
    vec3 start = vec3(ray.origin - primary.origin) / u_view_scale;
    float middle = -dot(start, vec3(ray.direction));
    float square = FOG_REACH * FOG_REACH - dot(start, start) + middle * middle;
    return dot(start, start) < FOG_REACH * FOG_REACH ? middle + sqrt(square) : 0.0;
}

bool met_solid() { return path.outcome != MISSED && (path.outcome != GAVE_UP || u_cone_pass); }

// The ray has gone `t`, through fog of this optical depth.
void arrive(Ray ray, float t, float depth, vec2 backdrop) {
    bool solid = met_solid(), hit = solid || path.on_ground, scatters = false;
    float steps = path.result.light.z;  // of a ray that draws nothing
#if EMITTERS
    add_emitters(ray, hit ? t : FAR_AWAY, depth);
#endif
#if FOG
    path.throughput *= exp(-depth);
#endif
    if (!hit && sees_background()) add_background(seen_behind(backdrop), 1.0);
    else if (!hit) add_light(sky_radiance(path.direction));
#if SCATTERING && PATH_TRACING
    scatters = path.walk.scattered != vec3(0.0);
    if (!hit) path.throughput = vec3(0.0);
#endif
    if (!bool(DOUBLE) || path.bounce > 0) path.offset += path.direction * t;
    path.width = ray_width(ray, real(t));
    path.normal = vec3(0.0, 0.0, 1.0);
    path.index = 0;
    path.stage = solid ? STAGE_SURFACE : hit ? STAGE_SHADE : scatters ? STAGE_SCATTER : STAGE_DONE;
    if (u_geometry_only) path.result.light = vec4(hit ? t : FAR_AWAY, 0.0, steps, 0.0);
    if (GROUND != GROUND_NONE && u_geometry_only && !solid) path.stage = STAGE_DONE;
}

void follow_ray(ivec2 pixel, Ray primary, vec2 backdrop) {
    Ray ray = current_ray(primary);
    Span span = region_span(ray);
    if (!resumes(STAGE_MARCH) && !resumes(STAGE_INTERIOR)) start_ray(pixel, span);
    bool first = path.bounce == 0;
    real ground = ground_distance(ray);
    real end = real(in_view() ? u_horizon : min(REACH * view_height(primary), u_horizon));
#if GLASS
    // A ray that has crossed as often as it may goes on as if the solid were gone.
    if (crossings() > u_refractions && !path.lit && !path.in_glass) end = real(0.0);
#endif
    int outcome = STALLED;
    if (!in_glass()) outcome = march(ray, min(u_cone_pass ? end : min(end, span.leave), ground), path.march);
#if GLASS
    if (path.in_glass) {
        float longest = INTERIOR_STEP * min(view_height(primary), 2.0 * u_extent.w);
        real limit = min(end, ground);
        outcome = march_interior(ray, min(limit, span.leave), longest, path.march);
        if (outcome == HIT_AT_START && limit < span.leave) outcome = MISSED;
        if (outcome != STALLED && u_glass.y > 0.0)
            path.throughput *= pow(max(coat_at(path.palette, palette_colour(path.palette)).colour, 1e-4), vec3(u_glass.y * float(path.march.t)));
    }
#endif
    if (outcome == STALLED) return;
    path.gave_up = path.gave_up || outcome == GAVE_UP;
    path.outcome = outcome;
    bool solid = met_solid();
    path.on_ground = !solid && ground < FAR_AWAY;
    real t = path.on_ground ? ground : path.march.t;
    bool hit = solid || path.on_ground;

    // The sky is given as it reaches the scene, so the fog does not dim it again.
    bool foggy = hit ? bool(SCATTERING) || in_view() : in_view() && !(bool(TRANSPARENT) && sees_background());
    float in_fog = foggy ? min(hit ? float(t) / u_view_scale : FAR_AWAY, fog_ahead(primary, ray)) : 0.0;
    if (bool(MEDIUM) && !hit) t = real(in_fog * u_view_scale);

    if (first) path.depth = t;
#if GLOW
    if (first) add_light((solid ? 0.12 : 1.0) * min(path.march.gathered, 4.0) * u_glow);
#endif
#if INTERIOR
    if (first && (hit || !bool(TRANSPARENT))) {
        float veil = interior_veil(hit ? float(t) : FAR_AWAY);
        add_light(veil * u_interior_haze.x * sky_irradiance(vec3(ray.direction)));
        path.throughput *= (1.0 - veil) * (hit ? u_interior_gain : 1.0);
    }
#endif
    if (u_geometry_only) path.result.light.z = float(path.march.steps);
#if MEDIUM
    bool walks = !u_geometry_only && !(bool(FOG_FIELD) && in_glass());
    path.walk = walk_of(float(t), walks ? in_fog : 0.0, bounce_random(DIMENSION_EVENT + 1).x);
    path.index = 0;
    path.stage = GLOW_WALK ? STAGE_TRAP_GLOW : STAGE_FOG;
#else
#if FOG
    if (!u_geometry_only) add_light((1.0 - exp(-u_fog.w * in_fog)) * u_fog.rgb);
#endif
    arrive(ray, float(t), bool(FOG) ? u_fog.w * in_fog : 0.0, backdrop);
#endif
}
