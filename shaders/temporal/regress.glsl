// Fits draft = trust * earlier + base around each sample, as a guided filter does (He, Sun and
// Tang, 2010). Where something has come into view the two are unrelated, and trust falls to 0.
// Where only the light has changed, base takes that up and the detail stays. The second
// output is what the fit misses of the sample itself.

uniform sampler2D draft_map;
uniform sampler2D earlier_map;  // the last frame at the same points; alpha is 0 outside it
uniform float sparseness;       // 0 where the draft has the frame's size, and 1 well below half of it

// Tuned for the least error against finished pictures, in orbit and in flight. A pair goes from
// a dense draft to a sparse one, whose few samples say less against the history.
const float FAINT = 0.3;   // a variance too small to tell whether the two are related
const float PLAIN = 3e-4;  // one so small that there is no detail to keep, only ghosts
const vec2 LENIENCE = vec2(0.7, 8.0);  // aliasing makes even a right history fit loosely
const float OWN_ALONE = 0.5;           // a sample's share beside its neighbours', with no history
const float OWN = 0.04;                // and with one
const vec2 INERTIA = vec2(0.6, 0.8);   // this much of a change of the mean is taken for aliasing,
const vec2 MOST_ALIASING = vec2(0.25, 1.0);  // up to so many standard deviations
// A finished pixel is averaged before the tone map, where a bright sample counts for more.
const float BRIGHTER = 0.25;

float tuned(vec2 pair) { return mix(pair.x, pair.y, sparseness); }

void shade(ivec2 pixel) {
    ivec2 last = textureSize(draft_map, 0) - 1;
    vec3 own = texelFetch(draft_map, pixel, 0).rgb;
    vec4 earlier = texelFetch(earlier_map, pixel, 0);
    vec3 now = own, old = earlier.rgb;
    vec3 moments = vec3(dot(now, now), dot(now, old), dot(old, old));
    for (int side = 0; side < 4; side++) {
        ivec2 offset = (2 * (side & 1) - 1) * ivec2(side >> 1, 1 - (side >> 1));
        ivec2 at = clamp(pixel + offset, ivec2(0), last);
        vec3 a = texelFetch(draft_map, at, 0).rgb, b = texelFetch(earlier_map, at, 0).rgb;
        now += a;
        old += b;
        moments += vec3(dot(a, a), dot(a, b), dot(b, b));
    }
    now /= 5.0;
    old /= 5.0;
    moments = moments / 5.0 - vec3(dot(now, now), dot(now, old), dot(old, old));
    float faint = clamp(2.0 * moments.x, 0.0, FAINT);
    float slope = (min(moments.y, moments.x) + faint - PLAIN) / (moments.z + faint + PLAIN);
    float trust = earlier.a * clamp(tuned(LENIENCE) * slope, 0.0, 1.0);
    float share = mix(mix(1.0, OWN_ALONE, sparseness), OWN, trust);
    vec3 base = mix(now - trust * old, own - trust * earlier.rgb, share);
    float aliasing = tuned(MOST_ALIASING) * sqrt(max(moments.x, 0.0));
    base -= trust * clamp(tuned(INERTIA) * (now - old), -aliasing, aliasing);
    out0 = vec4(0.5 * base + 128.0 / 255.0, trust);
    vec3 residual = own - trust * earlier.rgb - base;
    out1 = vec4(0.5 * (residual + BRIGHTER * abs(residual)) + 128.0 / 255.0, 0.0);
}
