// The background that a scene has unless it shows its sky.

uniform vec3 u_background[2];  // centre, edge

// `screen` runs from -1 to 1 across and down.
vec3 gradient_at(vec2 screen) {
    float near_centre = 1.0 - min(0.5 * dot(screen, screen), 1.0);
    return mix(u_background[1], u_background[0], near_centre * near_centre);
}
