// For each sample of a draft: where its point lay in the last frame, and what that showed there.

uniform sampler2D depth_map;  // in alpha: the distance along the ray, times depth_sign
uniform float depth_sign;
uniform sampler2D history;
uniform sampler2D last_motion;  // what this pass gave for that frame
uniform bool last_has_depth;
uniform vec2 draft_size, draft_jitter;
uniform mat3 reprojection;  // from a place in this frame to one in the last, for a far point
uniform vec3 parallax;      // what nearness adds to that
uniform vec2 ray_spread;    // half the view at distance 1, or 0 where rays are parallel

const float FAR = 1e29;
// A sample moves with what was in front of it a frame ago, or is this much nearer beside it. So an
// outline keeps its history, and what it uncovers takes none from it. A slanting wall has none.
const float EDGE = 1.4;

float depth_at(ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), ivec2(draft_size) - 1);
    float depth = depth_sign * texelFetch(depth_map, pixel, 0).a;
    return depth > 0.0 ? min(depth, FAR) : FAR;
}

void shade(ivec2 pixel) {
    vec2 place = (vec2(pixel) + 0.5 + draft_jitter) / draft_size;
    float depth = depth_at(pixel);
    float beside = min(min(depth_at(pixel + ivec2(1, 0)), depth_at(pixel - ivec2(1, 0))),
                       min(depth_at(pixel + ivec2(0, 1)), depth_at(pixel - ivec2(0, 1))));
    if (EDGE * beside < depth) depth = beside;
    float slant = length(vec3((2.0 * place - 1.0) * ray_spread, 1.0));
    float nearness = depth >= FAR ? 0.0 : ray_spread.y > 0.0 ? slant / depth : depth;
    vec3 far = reprojection * vec3(place, 1.0), seen = far + nearness * parallax;
    vec2 first = clamp(seen.xy / max(seen.z, 1e-6), 0.0, 1.0);
    float in_front = textureLod(last_motion, first, 0.0).z * seen.z;
    if (last_has_depth && in_front > nearness) seen = far + in_front * parallax;
    vec2 before = seen.xy / max(seen.z, 1e-6);
    bool known = seen.z > 1e-6 && all(lessThan(abs(before - 0.5), vec2(0.5)));
    before = seen.z > 1e-6 ? clamp(before, 0.0, 1.0) : place;
    out0 = vec4(textureLod(history, before, 0.0).rgb, float(known));
    out1 = vec4(before - place, nearness, 0.0);
}
