// The entry point for OpenGL 4.3 and later. The host writes "outputs" and "stores".
layout(local_size_x = 8, local_size_y = 8) in;

uniform ivec4 entry_rect;  // x, y, width, height

#include "outputs"
#include "body"

void main() {
    ivec2 offset = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(offset, entry_rect.zw))) return;
    ivec2 pixel = entry_rect.xy + offset;
    shade(pixel);
#include "stores"
}
