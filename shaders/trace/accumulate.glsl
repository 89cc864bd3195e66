// Adds a sample to the sums so far.
#include "shading/luminance.glsl"
#include "trace/path_state.glsl"

uniform sampler2D u_sum0, u_sum1, u_sum2, u_sum3;

void accumulate(ivec2 pixel, Sample result) {
    // Before the first sample the sums are a single zero.
    pixel = min(pixel, textureSize(u_sum0, 0) - 1);
    out0 = texelFetch(u_sum0, pixel, 0) + result.light;
#if AOVS
    float hit = result.depth > 0.0 ? 1.0 : 0.0;
#if MEDIUM
    vec3 shafts = is_finite(vec4(path.shafts, 0.0)) ? path.shafts : vec3(0.0);
#else
    vec3 shafts = vec3(0.0);
#endif
    float brightness = luminance(result.light.rgb - shafts);
    out1 = texelFetch(u_sum1, pixel, 0) + hit * vec4(normal_of(result), result.depth);
    out2 = texelFetch(u_sum2, pixel, 0) + hit * vec4(albedo_of(result), 1.0);
    out3 = texelFetch(u_sum3, pixel, 0) + vec4(brightness * brightness, shafts);
#endif
}
