// Suns and lamps. Each group of them gets one shadow ray. A few lights are a group each, and stand
// in uniforms; more stand in a table, and a group's ray goes to one that is drawn by lot.
#include "shading/material.glsl"
#include "shading/medium.glsl"
#include "shading/reservoir.glsl"

#if LIGHT_TABLE
uniform sampler2D u_lights;   // a column for each light, with the four vectors below
uniform ivec4 u_group_starts;
uniform ivec4 u_group_ends;
#elif LIGHTS
uniform real4 u_light_position[LIGHTS];  // a sun: direction, 0. A lamp: position, range.
uniform vec4 u_light_power[LIGHTS];   // colour, and the tangent of the angular radius
uniform vec4 u_light_spot[LIGHTS];    // its product with (direction, 1) rises from 0 to 1 in the penumbra
uniform vec4 u_light_traits[LIGHTS];  // reach, radius, fog and visible of Source
#endif

// A light, as seen from some origin.
struct Source {
    vec3 place;    // a sun's direction, or the way to a lamp in ranges
    float range;   // the distance at which a lamp's power holds; 0 for a sun
    vec3 power;
    float size;    // 0 where it follows from the radius
    vec4 spot;
    float reach;   // of shadows, over their distance from the camera; 0 for none
    float radius;  // in ranges
    float fog;     // a factor on its light there
    bool visible;
};

struct Light {
    vec3 direction;
    vec3 power;
    float distance;
    float size;
    float reach;
};

// The drawing of one light from a group.
struct Choice {
    int index;
    float weight;
    Reservoir lot;
};

void consider(inout Choice choice, int index, float weight) {
    bool taken = offer(choice.lot, weight);
    choice.index = taken ? index : choice.index;
    choice.weight = taken ? weight : choice.weight;
}

// What gives the chosen light the power of them all.
float gain_of(Choice choice) { return bool(LIGHT_TABLE) ? choice.lot.total / choice.weight : 1.0; }

#if LIGHTS
// The first light of a group, and the one after its last.
ivec2 light_group(int group) {
#if LIGHT_TABLE
    budget -= u_group_ends[group] - u_group_starts[group];
    return ivec2(u_group_starts[group], u_group_ends[group]);
#else
    return ivec2(0, 1) + (LIGHTS == 1 ? 0 : group);
#endif
}

int light_count() {
#if LIGHT_TABLE
    budget -= u_group_ends.w;
    return u_group_ends.w;
#else
    return LIGHTS;
#endif
}

Source source_at(int index, real3 origin) {
#if LIGHT_TABLE
    // Places are from the camera and in view scales, which single precision holds at any zoom.
    vec4 place = texelFetch(u_lights, ivec2(index, 0), 0), power = texelFetch(u_lights, ivec2(index, 1), 0);
    vec4 spot = texelFetch(u_lights, ivec2(index, 2), 0), traits = texelFetch(u_lights, ivec2(index, 3), 0);
    vec3 way = place.w > 0.0 ? (place.xyz - vec3(origin - u_eye) / u_view_scale) / place.w : place.xyz;
    float range = place.w * u_view_scale;
#else
    real4 place = u_light_position[index];
    vec4 power = u_light_power[index], spot = u_light_spot[index], traits = u_light_traits[index];
    float range = bool(LAMPS) ? float(place.w) : 0.0;
    vec3 way = vec3(range > 0.0 ? (place.xyz - origin) / place.w : place.xyz);
#endif
    return Source(way, range, power.rgb, power.w, spot, traits.x, traits.y, traits.z, traits.w > 0.0);
}

float spot_share(Source source, vec3 towards) {
    return bool(SPOTS) ? smoothstep(0.0, 1.0, dot(source.spot, vec4(towards, 1.0))) : 1.0;
}

// `moved` leads from the source's origin to the point that is lit.
Light light_from(Source source, vec3 moved, bool in_fog) {
    Light light = Light(source.place, source.power, FAR_AWAY, source.size, source.reach);
#if LAMPS
    if (source.range > 0.0) {
        vec3 offset = source.place - moved / source.range;
        bool ball = bool(LAMP_RADII) && source.size == 0.0;
        float square = max(dot(offset, offset), 1e-12), radius = ball || in_fog ? source.radius : 0.0;
        light.direction = offset * inversesqrt(square);
        light.power *= spot_share(source, light.direction) / max(square, max(radius * radius, 1e-6));
        light.distance = sqrt(square) * source.range;
        if (ball) light.size = min(radius * inversesqrt(square), 1.0);
    }
#endif
    return light;
}

Light light_at(int index, real3 point) { return light_from(source_at(index, point), vec3(0.0), false); }
#endif

// A wide light widens the highlight.
vec3 lit_by(Light light, Material material, vec3 normal, vec3 view) {
    material.alpha = min(material.alpha + 0.5 * light.size, 1.0);
    vec3 reflected = brdf_cosine(material, normal, view, light.direction);
#if GLASS
    reflected = mix(reflected, brdf_cosine(glass_gloss(material), normal, view, light.direction), material.glass);
#endif
    return light.power * reflected;
}

#if LIGHTS
// One light of the group, by its share of the unshadowed light here, with the power of them all.
Light choose_light(int group, real3 point, Material material, vec3 normal, vec3 view, float u) {
    ivec2 members = light_group(group);
    Choice choice = Choice(members.x, 1.0, Reservoir(0.0, u));
#if LIGHT_TABLE
    for (int i = members.x; i < members.y; i++)
        consider(choice, i, weight_of(lit_by(light_at(i, point), material, normal, view)));
#endif
    Light light = light_at(choice.index, point);
    light.power *= gain_of(choice) * lamp_transmittance(point, light.direction, light.distance);
    return light;
}
#endif

// What all the lights give to an open, level, white floor.
vec3 light_on_floor(real3 point) {
    vec3 sum = vec3(0.0);
#if LIGHTS
    int count = light_count();
    for (int i = 0; i < count; i++) {
        Light light = light_at(i, point);
        sum += light.power * max(light.direction.z, 0.0) * lamp_transmittance(point, light.direction, light.distance);
    }
#endif
    return sum;
}
