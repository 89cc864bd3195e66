// Orbit traps, and the names of the other things to colour by.
#define BY_POINT 0
#define BY_PLANE 1
#define BY_AXIS 2
#define BY_ITERATION 3
#define BY_POSITION 4
#define BY_NORMAL 5
#define BY_VARIABLE 6

uniform vec3 u_trap_centre;
uniform vec3 u_trap_direction;

float trap_square(vec4 value) {
    vec4 offset = value - vec4(u_trap_centre, 0.0);
    float along = dot(offset.xyz, u_trap_direction);
#if COLOUR_BY == BY_PLANE
    return along * along;
#elif COLOUR_BY == BY_AXIS
    return dot(offset, offset) - along * along;
#else
    return dot(offset, offset);
#endif
}
