// The light gathered, averaged and at the scene's exposure.

uniform sampler2D light;  // premultiplied sums
uniform vec4 gain;

const float BRIGHTEST = 60000.0;  // fits a half float

vec4 exposed(ivec2 pixel) { return clamp(texelFetch(light, pixel, 0) * gain, 0.0, BRIGHTEST); }

float peak_of(vec3 colour) { return max(colour.r, max(colour.g, colour.b)); }

// Martin Roberts' R2 sequence: even, fine-grained, and in integers the same in every tile.
// It stays short of 0 and 1, so a colour that is exactly on a level is left there.
float dither_threshold(ivec2 pixel) {
    uvec2 place = uvec2(pixel);
    uint phase = place.x * 3242174889u + place.y * 2447445414u;
    return 0.02 + float(int(phase >> 16u)) * (0.96 / 65536.0);
}
