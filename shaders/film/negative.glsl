// The light that an exposure gathered, averaged and at the scene's brightness.

uniform sampler2D light;  // premultiplied sums
uniform vec4 gain;

const float BRIGHTEST = 60000.0;  // fits a half float

vec4 exposed(ivec2 pixel) {
    return clamp(texelFetch(light, pixel, 0) * gain, 0.0, BRIGHTEST);
}
