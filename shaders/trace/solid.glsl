// A picture of a solid. Each stage runs when the walk has reached it, so a walk that stalled
// falls through to the place where it stopped.
#include "trace/find.glsl"
#include "trace/illuminate.glsl"

void follow(ivec2 pixel, vec2 screen, vec2 lens, float eye) {
    Ray sight = camera_ray(screen, lens, eye);
    vec3 behind = background(vec3(sight.direction), screen);
    while (!bool(PATH) || walk.stage < STAGE_DONE) {
        Ray ray = present_ray(sight);
        Span span = region_span(ray);
        if (walk.stage == STAGE_START) start_ray(pixel, span);
        if (walk.stage == STAGE_MARCH) follow_ray(sight, ray, span, behind);
        Hit hit = present_hit(sight, ray);
        if (walk.stage == STAGE_SURFACE) read_surface(hit, span);
#if FACETS
        if (walk.stage == STAGE_FACET) read_facet(hit);
#endif
        Material material = present_material();
        if (walk.stage == STAGE_ARRIVE) arrive(hit, material, behind);
#if !PATH
        if (walk.stage == STAGE_OCCLUSION) gather_sky(hit, material);
#endif
        if (walk.stage == STAGE_AIM || walk.stage == STAGE_SHADOW) gather_lights(hit, material);
        if (walk.stage == STAGE_SCATTER) scatter(hit, material);
        if (!bool(PATH) || walk.stage != STAGE_START) break;
    }
}

void draw(ivec2 pixel, vec2 screen) {
    vec2 lens = vec2(0.0);
#if LENS
    if (u_sample > 0) lens = on_disc(random_pair(1));
#endif
#if STEREO == ANAGLYPH
    while (walk.stage < STAGE_DONE) {
        if (walk.stage == STAGE_START && walk.bounce == 0)
            walk.throughput = walk.second_eye ? vec3(0.0, 1.0, 1.0) : vec3(1.0, 0.0, 0.0);
        follow(pixel, screen, lens, u_survey ? 0.0 : walk.second_eye ? 1.0 : -1.0);
        if (walk.stage != STAGE_DONE || walk.second_eye || u_survey) break;
        Sample first = walk.result;
        bool gave_up = walk.gave_up;
        begin_walk();
        walk.result = first;
        walk.gave_up = gave_up;
        walk.second_eye = true;
    }
#elif STEREO == SIDE_BY_SIDE
    float eye = screen.x < 0.0 ? -1.0 : 1.0;
    follow(pixel, vec2(2.0 * screen.x - eye, screen.y), lens, eye);
#else
    follow(pixel, screen, lens, 0.0);
#endif
}
