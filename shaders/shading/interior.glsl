// Light that shows the form of a view from inside the solid, or deep down, where the sun and the
// sky alone leave it dark and flat. It fades to nothing as the whole solid comes into view.

uniform vec2 u_interior_haze;    // its brightness beside the sky's, and the most that it covers
uniform float u_interior_depth;  // at which the haze has closed all but 1/e of that
uniform float u_interior_gain;   // on all light from surfaces
uniform float u_interior_reach;  // of a sun's shadows, as a share of their distance from the camera
uniform float u_interior_sky;    // on the sky's light
uniform float u_interior_fill;   // from the camera, which casts no shadow that it could see

// By the square of the depth, so that what is near keeps its blacks.
float interior_veil(float depth) {
    float far = min(depth, 8.0 * u_interior_depth) / u_interior_depth;
    return u_interior_haze.y * (1.0 - exp(-far * far));
}
