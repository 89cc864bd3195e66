// The new frame: the last one, moved and corrected by the fit. What that misses of each sample is
// added around it. Blending toward the sample instead would blur the detail that is there.

uniform sampler2D residual_map, history, motion_map, base_map;
uniform vec2 draft_size, draft_jitter, frame_size;
uniform float sparseness;

// By sparseness, as in regress.glsl.
const vec2 SAMPLE_SHARE = vec2(0.3, 0.8);   // of a residual, for a pixel with it in its middle
const vec2 SAMPLE_RADIUS = vec2(1.3, 1.7);  // pixels of the frame

#if CUBIC
// Catmull-Rom from five bilinear taps, without the corners (Jimenez, 2016).
vec3 history_at(vec2 place) {
    vec2 size = vec2(textureSize(history, 0));
    vec2 centre = floor(place * size - 0.5) + 0.5, f = place * size - centre;
    vec2 first = -0.5 * f * (1.0 - f) * (1.0 - f), last = -0.5 * f * f * (1.0 - f);
    vec2 inner = 1.0 - first - last, third = f * (0.5 + f * (2.0 - 1.5 * f));
    vec2 low = (centre - 1.0) / size, high = (centre + 2.0) / size;
    vec2 mid = (centre + third / inner) / size;
    vec4 sides = vec4(first, last) * inner.yxyx;
    vec3 sum = inner.x * inner.y * texture(history, mid).rgb
        + sides.x * texture(history, vec2(low.x, mid.y)).rgb
        + sides.y * texture(history, vec2(mid.x, low.y)).rgb
        + sides.z * texture(history, vec2(high.x, mid.y)).rgb
        + sides.w * texture(history, vec2(mid.x, high.y)).rgb;
    return sum / (inner.x * inner.y + dot(sides, vec4(1.0)));
}
#else
vec3 history_at(vec2 place) { return texture(history, place).rgb; }
#endif

void shade(ivec2 pixel) {
    vec2 place = (vec2(pixel) + 0.5) / frame_size, at = place * draft_size - draft_jitter;
    ivec2 nearest = clamp(ivec2(at), ivec2(0), ivec2(draft_size) - 1);
    vec4 fit = texture(base_map, at / draft_size);
    vec3 earlier = history_at(place + texelFetch(motion_map, nearest, 0).xy);
    vec3 colour = fit.a * earlier + 2.0 * (fit.rgb - 128.0 / 255.0);
    float radius = mix(SAMPLE_RADIUS.x, SAMPLE_RADIUS.y, sparseness);
    vec2 off = (at - vec2(nearest) - 0.5) * frame_size / (draft_size * radius);
    float near = max(1.0 - dot(off, off), 0.0);
    float share = mix(SAMPLE_SHARE.x, SAMPLE_SHARE.y, sparseness) * near * near;
    colour += 2.0 * share * (texelFetch(residual_map, nearest, 0).rgb - 128.0 / 255.0);
    out0 = vec4(clamp(colour, 0.0, 1.0), 1.0);
}
