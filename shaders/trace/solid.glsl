// A picture of a solid. Each stage runs when the path has reached it, so a path that stalled
// falls through to the place where it stopped.
#include "trace/fog.glsl"
#include "trace/scatter.glsl"

const bool BOUNCES = bool(PATH_TRACING) || bool(SPECULAR_RAYS);

// Each of these is written before it is read, but only on some branch, which a compiler cannot
// tell. It would keep them in registers all the way round the loop.
void forget_last_ray() {
    path.outcome = MARCHING;
    path.facet = ivec2(0);
    path.normal = vec3(0.0);
    if (!bool(GLASS)) path.palette = 0.0;
#if TRAP_LIGHT
    path.trap_distance = 0.0;
    path.trap_slope = vec3(0.0);
#endif
#if MEDIUM
    path.walk = walk_of(0.0, 0.0, 0.0);
#endif
}

// What a stage needs, it works out for itself: anything shared would take registers in between.
void follow(ivec2 pixel, vec2 screen, vec2 lens, float eye) {
    Ray primary = camera_ray(screen, lens, eye);
    vec2 backdrop = screen - gradient_shift(vec3(primary.direction));
    if (path.stage == STAGE_START && path.bounce == 0) set_out(primary);
    while (!BOUNCES || path.stage < STAGE_DONE) {
        if (!bool(RESUMABLE)) forget_last_ray();
        if (path.stage <= STAGE_INTERIOR) follow_ray(pixel, primary, backdrop);
#if GLOW_WALK
        if (enters(STAGE_TRAP_GLOW)) gather_glow(current_ray(primary));
#endif
#if MEDIUM
        if (enters(STAGE_FOG) || resumes(STAGE_CELLS) || resumes(STAGE_SHAFT)) cross_fog(primary, backdrop);
#endif
        if (enters(STAGE_SURFACE)) {
            Hit outside = from_outside(current_hit(primary));
            if (path.outcome == HIT_AT_START) path.normal = cut_face(primary, outside);
            read_surface(outside);
        }
#if FACETS
        if (enters(STAGE_FACET)) read_facet(from_outside(current_hit(primary)));
#endif
#if FILTER
        if (enters(STAGE_FILTER)) read_filtered(from_outside(current_hit(primary)));
#endif
        vec3 paint = palette_colour(path.palette);  // too slow to fetch for each stage
        if (enters(STAGE_SHADE)) shade_hit(current_hit(primary), paint, backdrop);
#if TRAP_LIGHT
        if (enters(STAGE_TRAP_LIGHT)) gather_trap_light(current_hit(primary), paint);
#endif
#if !PATH_TRACING
        if (enters(STAGE_OCCLUSION)) gather_sky(current_hit(primary), paint);
#endif
        if (enters(STAGE_LIGHT) || resumes(STAGE_SHADOW)) gather_lights(current_hit(primary), paint);
        if (enters(STAGE_SCATTER)) scatter(current_hit(primary), paint);
        if (!BOUNCES || path.stage != STAGE_START) break;
    }
}

void draw(ivec2 pixel, vec2 screen) {
    vec2 lens = vec2(0.0);
#if LENS
    if (u_sample > 0) lens = on_disc(random_pair(DIMENSION_LENS));
#endif
#if STEREO == STEREO_ANAGLYPH
    while (path.stage < STAGE_DONE) {
        if (path.stage == STAGE_START && path.bounce == 0)
            path.throughput = path.second_eye ? vec3(0.0, 1.0, 1.0) : vec3(1.0, 0.0, 0.0);
        follow(pixel, screen, lens, u_geometry_only ? 0.0 : path.second_eye ? 1.0 : -1.0);
        if (path.stage != STAGE_DONE || path.second_eye || u_geometry_only) break;
        Sample first = path.result;
        bool gave_up = path.gave_up;
        begin_path();
        path.result = first;
        path.gave_up = gave_up;
        path.second_eye = true;
    }
#elif STEREO == STEREO_SIDE_BY_SIDE
    float eye = screen.x < 0.0 ? -1.0 : 1.0;
    follow(pixel, vec2(2.0 * screen.x - eye, screen.y), lens, eye);
#else
    follow(pixel, screen, lens, 0.0);
#endif
}
