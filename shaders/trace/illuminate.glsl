// The stages that light a hit.
#include "march/shadow.glsl"
#include "shading/lights.glsl"
#include "trace/find.glsl"

#define GROUND_SHADOW 1

uniform vec3 u_emission;  // strength, and the part of the palette that emits
uniform vec3 u_ground_colour;
uniform float u_occlusion;
uniform vec2 u_occlusion_lean;  // of this sample's taps, from the normal
uniform int u_bounces;

const int OCCLUSION_TAPS = 4;

int purpose(int which) { return 2 + 8 * walk.bounce + which; }

// Secondary rays start a little above the surface.
vec3 lift() { return walk.normal * (0.75 * walk.width); }

Material present_material() {
    Material material = solid_material(palette_colour(walk.place));
#if GROUND
    bool catches = GROUND == GROUND_SHADOW && walk.bounce == 0;
    if (walk.on_ground) material = matt_material(catches ? vec3(1.0) : u_ground_colour);
#endif
    // A sharp highlight seen in a bounce is only a firefly.
    if (walk.bounce > 0) material.alpha = max(material.alpha, 0.1);
    return material;
}

void arrive_on_ground(Hit hit, vec3 behind) {
    float away = length(vec2(hit.point.xy) - u_extent.xy) / (6.0 * min(u_extent.w, u_view_scale));
    float presence = exp(-away * away);  // it fades out rather than meet the sky in a line
    add_background(behind, 1.0 - presence);
    add_cover(presence);
    walk.throughput *= presence;
#if GROUND == GROUND_SHADOW
    vec3 open = light_on_floor(hit.point) + sky_irradiance(walk.normal);
    walk.throughput *= (bool(TRANSPARENT) ? vec3(1.0) : behind) / max(open, 1e-6);
    walk.catching = true;
    if (!bool(TRANSPARENT)) walk.result.albedo = min(behind, 1.0);  // or the denoiser would blur it
#endif
}

void arrive(Hit hit, Material material, vec3 behind) {
    // A normal smoothed over a pixel can face away from the ray that found it.
    float facing = dot(walk.normal, hit.view);
    walk.normal = normalize(walk.normal + max(0.02 - facing, 0.0) * hit.view);
    vec3 colour = walk.on_ground ? material.diffuse : palette_colour(walk.place);
    if (walk.bounce == 0) {
        walk.result = Sample(walk.result.light, walk.normal, colour, max(float(walk.depth), 1e-30));
        if (bool(GROUND) && walk.on_ground) arrive_on_ground(hit, behind);
        else add_cover(1.0);
    }
#if EMISSION
    float within = min(walk.place - u_emission.y, u_emission.z - walk.place);
    if (!walk.on_ground) add_light(u_emission.x * smoothstep(-0.05, 0.0, within) * colour);
#endif
    walk.item = 0;
    walk.march.gathered = 0.0;
    walk.stage = bool(PATH) ? STAGE_AIM : STAGE_OCCLUSION;
}

// Open sky is judged by how far the solid is from a few points above the surface.
void gather_sky(Hit hit, Material material) {
#if OCCLUSION
    float rise = sqrt(1.0 - dot(u_occlusion_lean, u_occlusion_lean));
    vec3 direction = frame_around(walk.normal) * vec3(u_occlusion_lean, rise);
    float lowest = 0.005 * min(hit.scale, 2.5 * u_extent.w) * (walk.on_ground ? 2.0 : 1.0);
    bool paid = true;
    while (walk.item < OCCLUSION_TAPS) {
        float height = max(lowest * exp2(1.585 * float(walk.item)), u_resolution);
        real3 point = hit.point + real3(direction * height);
        Distance found;
        paid = measure(point, found);
        if (paid) {
            float room = found.inside ? 0.0 : found.distance > 0.0 ? found.distance : ENDLESS;
            room = max(room, region_distance(point));
#if GROUND
            room = min(room, max(float(point.z - u_ground_height), 0.0));
#endif
            walk.march.gathered += 1.0 - min(room / (height * rise), 1.0);
            walk.item++;
        }
        if (!paid || walk.item == OCCLUSION_TAPS) break;
    }
    if (!paid) return;
#endif
    float open = exp(-u_occlusion * walk.march.gathered * (2.8 / float(OCCLUSION_TAPS)));
    vec3 mirrored = reflect(-hit.view, walk.normal);
    vec3 gleam = mix(sky_radiance(mirrored), sky_irradiance(mirrored), min(6.0 * material.alpha, 1.0));
    vec3 share = mirror_share(material, dot(walk.normal, hit.view));
    // Light that the crevices bounce among themselves keeps them rich in colour, not grey.
    vec3 bounced = open / (1.0 - 0.6 * (1.0 - open) * material.diffuse);
    add_light(material.diffuse * (1.0 - share) * bounced * sky_irradiance(walk.normal) + open * share * gleam);
    // Some of it stands for what lights do not reach at the scale of a pixel.
    if (!walk.on_ground) walk.throughput *= mix(1.0, open, 0.3);
    walk.item = 0;
    walk.stage = STAGE_AIM;
}

void gather_lights(Hit hit, Material material) {
#if LIGHTS
    bool stalled = false;
    while (LIGHTS == 1 || walk.item < LIGHTS) {
        Light light = light_at(LIGHTS == 1 ? 0 : walk.item, hit.point);
        vec3 power = lit_by(light, material, walk.normal, hit.view);
#if PATH
        vec2 spot = light.size * on_disc(random_pair(purpose(walk.item)));
        vec3 direction = frame_around(light.direction) * normalize(vec3(spot, 1.0));
        float softness = 0.01;
#else
        vec3 direction = light.direction;
        float softness = max(light.size, 0.01);
#endif
        Ray ray = Ray(hit.point + real3(lift()), real3(direction), walk.width, softness);
        Span span = region_span(ray);
        float reach = min(min(light.distance, REACH * hit.scale), extent_exit(ray));
        if (!light.shadows || power == vec3(0.0)) reach = 0.0;
        real start = max(span.enter, real(3.0 * shadow_grain(walk.width)));
        if (walk.stage == STAGE_AIM) walk.march = shadow_from(start);
        stalled = march_shadow(ray, min(real(reach), span.leave), walk.march) == STALLED;
        walk.stage = stalled ? STAGE_SHADOW : STAGE_AIM;
        if (!stalled) {
            add_light(shadow_visibility(walk.march) * power);
            walk.item++;
        }
        if (LIGHTS == 1 || stalled || walk.item == LIGHTS) break;
    }
    if (stalled) return;
#endif
    walk.stage = STAGE_SCATTER;
}

void scatter(Hit hit, Material material) {
    walk.stage = STAGE_DONE;
#if PATH
    vec2 u = random_pair(purpose(4)), choice = random_pair(purpose(5));
#if ENVIRONMENT
    // Half of the rays aim at the bright parts of the sky.
    vec3 direction = u.x < 0.5
        ? environment_direction(vec2(u.y, 2.0 * u.x))
        : scatter_direction(material, walk.normal, hit.view, choice.x, vec2(2.0 * u.x - 1.0, u.y));
    float density = 0.5 * (scatter_density(material, walk.normal, hit.view, direction)
        + PI * environment_density(direction));
#else
    vec3 direction = scatter_direction(material, walk.normal, hit.view, choice.x, u);
    float density = scatter_density(material, walk.normal, hit.view, direction);
#endif
    walk.throughput *= reflected(material, walk.normal, hit.view, direction) / max(density, 1e-12);
    float strength = max(walk.throughput.r, max(walk.throughput.g, walk.throughput.b));
    float survival = walk.bounce < 2 ? float(strength > 0.0) : min(2.0 * strength, 1.0);
    if (walk.bounce >= u_bounces || choice.y >= survival) return;
    walk.throughput /= survival;
    walk.offset += lift();
    walk.width *= 0.5;
    walk.direction = direction;
    walk.bounce++;
    walk.stage = STAGE_START;
#endif
}
