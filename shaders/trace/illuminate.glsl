// The stages that light a hit.
#include "shading/trap_light.glsl"
#include "shading/water.glsl"
#include "trace/shadow_ray.glsl"
#include "trace/surface.glsl"

uniform vec3 u_ground_colour;
uniform vec3 u_ground_finish;  // roughness, metallic, specular
uniform int u_reflections;
uniform float u_occlusion;
uniform vec2 u_occlusion_tilt;  // of this sample's taps, from the normal

const int OCCLUSION_TAPS = 4;
const float MIRRORING = 0.1;  // reflectance: more than any gloss has, so it takes some metal
const float TRAP_LIGHT_SIZE = 0.3;  // broad, since its direction jumps from one copy to the next

// Secondary rays start a little above the surface.
vec3 ray_offset() { return path.normal * (0.75 * path.width); }

Material current_material(Hit hit, vec3 paint) {
    Coat coat = coat_at(path.palette, paint);
    Material material = material_of(coat.colour, coat.finish);
#if MIRROR_GROUND
    if (path.on_ground) material = material_of(u_ground_colour, vec4(u_ground_finish, 0.0));
#elif GROUND != GROUND_NONE
    bool catches = GROUND == GROUND_SHADOW && sees_background();
    if (path.on_ground) material = diffuse_material(catches ? vec3(1.0) : u_ground_colour);
#endif
#if GROUND == GROUND_WATER
    if (path.on_ground) material.alpha += water_alpha(water_footprint(path.width, hit.view));
#endif
    // A sharp highlight seen in a bounce is only a firefly.
    if (!in_view()) material.alpha = max(material.alpha, 0.1);
    return material;
}

// Whether a ray is sent for what the hit reflects, where `direct` would else take the sky.
bool mirrors(Material material) {
#if REFLECTIONS
    bool shiny = luminance(material.specular) > MIRRORING && material.glass == 0.0 && !in_glass();
    if (!path.on_ground) return shiny && crossings() < u_reflections;
#endif
    return bool(MIRROR_GROUND) && path.on_ground;
}

void shade_ground(Hit hit, vec3 behind) {
    float away = length(vec2(hit.point.xy) - u_extent.xy) / (6.0 * min(u_extent.w, u_view_scale));
    float presence = exp(-away * away);  // it fades out rather than meet the sky in a line
    add_background(behind, 1.0 - presence);
    if (path.bounce == 0) add_alpha(presence);
    path.throughput *= presence;
#if GROUND == GROUND_SHADOW
    vec3 open = light_on_floor(hit.point) + sky_irradiance(path.normal);
    path.throughput *= (bool(TRANSPARENT) ? vec3(1.0) : behind) / max(open, 1e-6);
    path.shadow_catcher = true;
    if (!bool(TRANSPARENT) && path.bounce == 0) path.result.surface = surface_of(path.normal, behind);  // or the denoiser would blur it
#endif
}

const int STAGE_AFTER_TRAP = bool(PATH_TRACING) ? STAGE_LIGHT : STAGE_OCCLUSION;

void shade_hit(Hit hit, vec3 paint, vec2 backdrop) {
    Material material = current_material(hit, paint);
    bool leaves_glass = in_glass() && !path.on_ground;
    if (leaves_glass) path.normal = -path.normal;
#if GROUND == GROUND_WATER
    if (path.on_ground) path.normal = water_normal(hit.point, water_footprint(path.width, hit.view));
#endif
    // A normal smoothed over a pixel can face away from the ray that found it.
    float facing = dot(path.normal, hit.view);
    path.normal = normalize(path.normal + max(0.02 - facing, 0.0) * hit.view);
    Coat coat = coat_at(path.palette, paint);
    bool fades = GROUND != GROUND_NONE && GROUND != GROUND_WATER && path.on_ground;
    if (path.bounce == 0) {
        // Glass and mirrors show no colour of their own to a denoiser.
        vec3 albedo = path.on_ground ? material.diffuse : mix(coat.colour, vec3(1.0), material.glass);
        if (bool(MIRROR_GROUND) && path.on_ground) albedo += specular_share(material, facing) * (1.0 - albedo);
        path.result = Sample(path.result.light, surface_of(path.normal, albedo), max(float(path.depth), 1e-30));
        if (!fades) add_alpha(1.0);
    }
    if (fades && sees_background()) shade_ground(hit, seen_behind(backdrop));
#if EMISSION
    if (!path.on_ground && !leaves_glass) add_light(coat.emission * coat.colour);
#endif
    path.index = 0;
    path.march.gathered = 0.0;
    path.stage = leaves_glass ? STAGE_SCATTER : bool(TRAP_LIGHT) ? STAGE_TRAP_LIGHT : STAGE_AFTER_TRAP;
}

#if TRAP_LIGHT
// The light comes from the way in which orbits near the trap, which takes four of them to find.
void gather_trap_light(Hit hit, vec3 paint) {
    bool afforded = true;
    while (path.index < 4) {
        vec3 axis = vec3(equal(ivec3(path.index), ivec3(1, 2, 3)));
        real3 point = hit.point + real3(ray_offset() + axis * max(0.5 * path.width, 8.0 * u_resolution));
        Estimate orbit = orbit_estimate(point, affordable_iterations());
        afforded = spend(orbit.inside, orbit.iterations);
        if (afforded) {
            float away = sqrt(max(orbit.trap_light, 0.0));
            if (path.index == 0) path.trap_distance = away;
            path.trap_slope = mix(path.trap_slope, vec3(away - path.trap_distance), bvec3(axis));
            path.index++;
        }
        if (!afforded || path.index == 4) break;
    }
    if (!afforded) return;
    float square = path.trap_distance * path.trap_distance, steepness = dot(path.trap_slope, path.trap_slope);
    vec3 direction = steepness > 1e-30 ? -path.trap_slope * inversesqrt(steepness) : path.normal;
    Light light = Light(direction, u_trap_light.rgb * trap_falloff(square), 0.0, TRAP_LIGHT_SIZE, 0.0);
    Material material = current_material(hit, paint);
    // Within the lamp, light comes from all around.
    add_light(lit_by(light, material, path.normal, hit.view) + (material.diffuse + material.specular) * trap_glow(square));
    path.index = 0;
    path.stage = STAGE_AFTER_TRAP;
}
#endif

// Open sky is judged by how far the solid is from a few points above the surface.
void gather_sky(Hit hit, vec3 paint) {
#if OCCLUSION
    float rise = sqrt(1.0 - dot(u_occlusion_tilt, u_occlusion_tilt));
    vec3 direction = frame_around(path.normal) * vec3(u_occlusion_tilt, rise);
    float lowest = 0.005 * min(hit.scale, 2.5 * u_extent.w) * (path.on_ground ? 2.0 : 1.0);
    bool afforded = true;
    while (path.index < OCCLUSION_TAPS) {
        float height = max(lowest * exp2(1.585 * float(path.index)), u_resolution);
        real3 point = hit.point + real3(direction * height);
        Distance found;
        afforded = estimate_distance(point, found);
        if (afforded) {
            float room = found.inside ? 0.0 : found.distance > 0.0 ? solid_distance(point, found.distance, height) : FAR_AWAY;
            room = max(room, region_distance(point));
#if GROUND != GROUND_NONE
            room = min(room, max(float(point.z - u_ground_height), 0.0));
#endif
            path.march.gathered += 1.0 - min(room / (height * rise), 1.0);
            path.index++;
        }
        if (!afforded || path.index == OCCLUSION_TAPS) break;
    }
    if (!afforded) return;
#endif
    Material material = current_material(hit, paint);
    float open = exp(-u_occlusion * path.march.gathered * (2.8 / float(OCCLUSION_TAPS)));
    if (bool(GLASS)) open = mix(open, 1.0, luminance(u_glass_shadow));
    vec3 reflection = reflect(-hit.view, path.normal);
    vec3 reflected_sky = mix(sky_radiance(reflection), sky_irradiance(reflection), min(6.0 * material.alpha, 1.0));
    vec3 share = specular_share(material, dot(path.normal, hit.view));
    // Light that the crevices bounce among themselves keeps them rich in colour, not grey.
    vec3 bounced = open / (1.0 - 0.6 * (1.0 - open) * material.diffuse);
    if (mirrors(material)) reflected_sky = vec3(0.0);
    vec3 light = material.diffuse * (1.0 - share) * bounced * sky_irradiance(path.normal) + open * share * reflected_sky;
#if INTERIOR
    float facing = max(dot(path.normal, hit.view), 0.0);
    light = u_interior_sky * light + (material.diffuse + share) * (u_interior_fill * sqrt(open) * facing * facing);
#endif
    add_light((1.0 - material.glass) * light);
    // Some of it stands for what lights do not reach at the scale of a pixel.
    if (!path.on_ground) path.throughput *= mix(1.0, open, 0.3 * (1.0 - material.glass));
    path.index = 0;
    path.stage = STAGE_LIGHT;
}

void gather_lights(Hit hit, vec3 paint) {
#if LIGHTS
    bool stalled = false;
    while (LIGHTS == 1 || path.index < LIGHTS) {
        float lot = bool(PATH_TRACING) ? bounce_random(DIMENSION_LIGHT_LOTS + path.index).x
            : dithered_pair(DIMENSION_LIGHT_LOTS + path.index).x;
        Material material = current_material(hit, paint);
        Light light = choose_light(path.index, hit.point, material, path.normal, hit.view, lot);
        vec3 power = lit_by(light, material, path.normal, hit.view);
        Hit from = Hit(hit.point + real3(ray_offset()), hit.view, hit.scale);
        stalled = !trace_shadow(light, from, path.width, float(path.depth),
            bounce_random(DIMENSION_LIGHTS + path.index), power != vec3(0.0), resumes(STAGE_SHADOW));
        path.stage = stalled ? STAGE_SHADOW : STAGE_LIGHT;
        if (!stalled) {
            add_light(visibility() * power);
            path.index++;
        }
        if (LIGHTS == 1 || stalled || path.index == LIGHTS) break;
    }
    if (stalled) return;
#endif
    path.stage = STAGE_SCATTER;
}
