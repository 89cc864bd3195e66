// One level of the bloom pyramid: a blur on the way down, a blur and a blend on the way up.

uniform sampler2D source;
uniform sampler2D finer;  // what this level held on the way down
uniform vec2 size;
uniform float reach;      // of the taps, in the source's texels
uniform float keep;       // the share of `finer`

void shade(ivec2 pixel) {
    vec2 centre = (vec2(pixel) + 0.5) / size;
    vec2 tap = reach / vec2(textureSize(source, 0));
    out0 = 0.25 * (texture(source, centre + tap) + texture(source, centre - tap)
        + texture(source, centre + vec2(tap.x, -tap.y))
        + texture(source, centre - vec2(tap.x, -tap.y)));
    if (keep > 0.0) out0 = mix(out0, texture(finer, centre), keep);
}
