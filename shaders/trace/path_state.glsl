// All that one sample of one pixel needs to go on after a stall. The host reads these structs and
// writes the code that clears, saves and loads them, so a new field takes only its own line.
// "[n bits]" narrows an int that is never negative.
// Fields in an #if take room only in the scenes that need them.
#include "march/state.glsl"
#include "shading/reservoir.glsl"

const int STAGE_START = 0;
const int STAGE_MARCH = 1;
const int STAGE_INTERIOR = 2;
const int STAGE_TRAP_GLOW = 3;
const int STAGE_FOG = 4;
const int STAGE_CELLS = 5;
const int STAGE_SHAFT = 6;
const int STAGE_SURFACE = 7;
const int STAGE_FACET = 8;
const int STAGE_FILTER = 9;
const int STAGE_SHADE = 10;
const int STAGE_TRAP_LIGHT = 11;
const int STAGE_OCCLUSION = 12;
const int STAGE_LIGHT = 13;
const int STAGE_SHADOW = 14;
const int STAGE_SCATTER = 15;
const int STAGE_DONE = 16;
const int STAGE_SKIPPED = 17;  // the quick kernel had finished this pixel

const float UNFINISHED = -1e30;  // in the alpha of a pixel that the quick kernel left

struct Sample {
    vec4 light;     // premultiplied
    ivec3 surface;  // [31 bits] the normal and the albedo, which wait out the whole path
    float depth;    // 0 for a miss
};

const float UNIT = 32767.0;  // steps from 0 to 1

ivec3 surface_of(vec3 normal, vec3 albedo) {
    ivec3 shifted = ivec3(clamp(normal, -1.0, 1.0) * UNIT + (UNIT + 0.5));
    return shifted << 15 | ivec3(clamp(albedo, 0.0, 1.0) * UNIT + 0.5);
}

vec3 normal_of(Sample result) { return (vec3(result.surface >> 15) - UNIT) / UNIT; }

vec3 albedo_of(Sample result) { return vec3(result.surface & 0x7fff) / UNIT; }

// Through the fog, along the ray that has just been marched. Lengths are in view scales.
struct Walk {
    float way;        // the ray's length, in the scene's units
    float end;        // of its part in the fog
    float t;
    float depth;      // optical, up to t
    float room;       // from the last sample to the solid
    vec3 light;       // of this tap, unshadowed
    float shaft;      // where its shadow ray starts
    Reservoir shaft_lot;
    vec3 scattered;   // the throughput of a path that goes on from the fog
    float event;      // where it would do so
    Reservoir event_lot;
};

Walk walk_of(float way, float end, float u) {
    return Walk(way, end, 0.0, 0.0, 0.0, vec3(0.0), 0.0, Reservoir(0.0, u), vec3(0.0), 0.0, Reservoir(0.0, u));
}

struct PathState {
    int stage;            // [5 bits]
    int bounce;           // [7 bits]
    int outcome;          // [3 bits] of the last march
    int index;            // [6 bits] of the facet's bisection, the occlusion tap or the light
    ivec2 facet;          // [10 bits]
    bool second_eye;
    bool on_ground;
    bool shadow_catcher;  // gathers the light on a floor that shows only shadows
    bool gave_up;
    Sample result;
    real depth;           // along the primary ray to its hit
    vec3 offset;          // of the ray's origin, and then of its hit; see path_point()
    vec3 direction;
    vec3 throughput;
    vec3 normal;
    float palette;        // the hit's position in it
    float width;          // of the ray at the current hit
    March march;
#if SPECULAR_RAYS
    int crossings;        // [6 bits] the bounces that were at glass or a mirroring floor
    bool in_glass;
    bool diffused;        // there has been another kind of bounce
    bool turned;          // it has been reflected, and shows the sky in place of the background
    bool lit;             // the lights that this ray may meet have been counted at its start
#endif
#if TRAP_LIGHT
    float trap_distance;  // of the orbit at the hit
    vec3 trap_slope;
#endif
#if MEDIUM
    Walk walk;
    vec3 shafts;          // the part of the result that lights cast on the fog, and that is smoothed
#endif
};

PathState path;

#include "state_functions"

void begin_path() {
    clear_path();
    path.throughput = vec3(1.0);
}

// Only the resumable kernel comes back to a stage. Saying so tells a compiler that the quick one
// need not keep in registers what a stage has left behind.
bool resumes(int stage) { return bool(RESUMABLE) && path.stage == stage; }

// Whether it is the turn of a stage that takes over neither `index` nor `march`.
bool enters(int stage) {
#if !RESUMABLE
    path.index = 0;
    path.march = march_from(real(0.0));
#endif
    return path.stage == stage;
}

bool is_finite(vec4 light) {
    return all(notEqual(floatBitsToUint(light) & 0x7f800000u, uvec4(0x7f800000u)));
}
