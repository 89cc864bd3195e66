// What the solid is made of at a place in the palette: the scene's material, under its bands.
#include "shading/colour.glsl"

uniform vec4 u_material;  // roughness, metallic, specular, transmission
uniform vec3 u_emission;  // strength, and the part of the palette that emits

#if BANDS
uniform vec4 u_band_span[BANDS];    // start, end, one over the blend, emission or -1
uniform vec4 u_band_finish[BANDS];  // as u_material, with -1 for what the band leaves alone
uniform vec4 u_band_colour[BANDS];  // and 1, or else 0 for the palette's
#endif

struct Coat {
    vec3 colour;
    vec4 finish;
    float emission;
};

// `paint` is the palette's colour there.
Coat coat_at(float place, vec3 paint) {
    float within = min(place - u_emission.y, u_emission.z - place);
    Coat coat = Coat(paint, u_material, u_emission.x * smoothstep(-0.05, 0.0, within));
#if BANDS
    for (int i = 0; i < BANDS; i++) {
        vec4 span = u_band_span[i], finish = u_band_finish[i];
        float share = smoothstep(-1.0, 0.0, min(place - span.x, span.y - place) * span.z);
        coat.colour = mix(coat.colour, u_band_colour[i].rgb, share * u_band_colour[i].a);
        coat.finish = mix(coat.finish, finish, share * step(0.0, finish));
        coat.emission = mix(coat.emission, span.w, share * step(0.0, span.w));
    }
#endif
    return coat;
}
