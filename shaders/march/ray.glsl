#include "numbers"

const float PI = 3.14159265;
const float FAR_AWAY = 1e30;

uniform float u_resolution;  // the smallest length that the working precision resolves here
uniform float u_view_scale;  // distance to what the camera looks at

// A ray is a thin cone, as wide as the pixel that it stands for.
struct Ray {
    real3 origin;
    real3 direction;
    float width;
    float spread;
};

real3 ray_point(Ray ray, real t) { return ray.origin + ray.direction * t; }

float ray_width(Ray ray, real t) { return max(ray.width + ray.spread * float(t), u_resolution); }

// Two unit vectors across `axis`, and `axis`. The method is that of Duff and others, 2017.
mat3 frame_around(vec3 axis) {
    float side = axis.z < 0.0 ? -1.0 : 1.0, a = -1.0 / (side + axis.z), b = axis.x * axis.y * a;
    return mat3(1.0 + side * axis.x * axis.x * a, side * b, -side * axis.x,
                b, side + axis.y * axis.y * a, -axis.y,
                axis);
}
