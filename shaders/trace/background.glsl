// A part of the picture where every ray is known to miss.
#include "shading/sky.glsl"
#include "trace/accumulate.glsl"
#include "trace/camera.glsl"
#include "trace/screen.glsl"

void shade(ivec2 pixel) {
    vec2 screen = screen_position(pixel);
    vec3 behind = background(vec3(camera_ray(screen, vec2(0.0), 0.0).direction), screen);
    vec4 light = bool(TRANSPARENT) ? vec4(0.0) : vec4(behind, 1.0);
    accumulate(pixel, Sample(light, ivec3(0), 0.0));
}
