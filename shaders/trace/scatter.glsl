// The stage that sends a path on: off a surface, through glass, or from a point of the fog.
// `direct` follows only glass and mirrors.
#include "trace/illuminate.glsl"

uniform int u_bounces;

// Mirrors a direction that a rough surface has sent to the wrong side, so no light is lost.
vec3 toward_side(vec3 direction, vec3 normal) {
    return normalize(direction + max(1e-3 - 2.0 * dot(direction, normal), 0.0) * normal);
}

#if SPECULAR_RAYS
void leave_specularly(vec3 direction, float side, bool lit) {
    path.offset += side * ray_offset();
    path.direction = toward_side(direction, side * path.normal);
    path.lit = lit;
    if (bool(PATH_TRACING)) path.crossings++;
}

// The first sample of `direct` is the one seen while flying, and shows no noise.
vec3 rough_facet(Hit hit, float alpha, vec2 u) {
    return bool(PATH_TRACING) || u_sample > 0 ? sample_facet(path.normal, hit.view, alpha, u) : path.normal;
}
#endif

#if GLASS
// `direct` follows the refracted ray, and takes the reflected one to see the sky.
void cross_glass(Hit hit, Material material, vec2 u, float choice) {
    vec3 facet = rough_facet(hit, material.glass_alpha, u), reflection = reflect(-hit.view, facet);
    bool spent = crossings() >= u_refractions;
    float ratio = spent ? 1.0 : path.in_glass ? u_glass.x : 1.0 / u_glass.x;
    float reflectance = dielectric_reflectance(dot(hit.view, facet), ratio);
    if (bool(PATH_TRACING) ? choice < reflectance : reflectance >= 1.0) {
        leave_specularly(reflection, 1.0, !path.in_glass);
        path.turned = true;
        return;
    }
    if (!bool(PATH_TRACING)) {
        add_light(reflectance * sky_radiance(reflection));
        path.throughput *= 1.0 - reflectance;
    }
    leave_specularly(ratio == 1.0 ? -hit.view : refract(-hit.view, facet, ratio), -1.0, false);
    path.in_glass = !path.in_glass;
}
#endif

#if PATH_TRACING
void leave_diffusely(Hit hit, Material material, vec2 u, float choice) {
#if ENVIRONMENT
    // Half of the rays aim at the bright parts of the sky.
    vec3 direction = u.x < 0.5
        ? sample_environment(vec2(u.y, 2.0 * u.x))
        : sample_brdf(material, path.normal, hit.view, choice, vec2(2.0 * u.x - 1.0, u.y));
    float density = 0.5 * (brdf_pdf(material, path.normal, hit.view, direction)
        + PI * environment_pdf(direction));
#else
    vec3 direction = sample_brdf(material, path.normal, hit.view, choice, u);
    float density = brdf_pdf(material, path.normal, hit.view, direction);
#endif
    path.throughput *= brdf_cosine(material, path.normal, hit.view, direction) / max(density, 1e-12);
    path.offset += ray_offset();
    path.width *= 0.5;
    path.direction = direction;
}
#endif

float strength_of(vec3 throughput) { return max(throughput.r, max(throughput.g, throughput.b)); }

void scatter(Hit hit, vec3 paint) {
    path.stage = STAGE_DONE;
#if PATH_TRACING || SPECULAR_RAYS
    Material material = current_material(hit, paint);
    vec2 u = bounce_random(DIMENSION_SCATTER), choice = bounce_random(DIMENSION_ROULETTE);
    vec2 kind = bounce_random(DIMENSION_EVENT);
    bool specular = false, in_fog = false;
#if SCATTERING && PATH_TRACING
    // Both the surface and the fog before it have been lit. The path goes on from one of them.
    float of_fog = strength_of(path.walk.scattered);
    float of_surface = strength_of(path.throughput) * mix(strength_of(material.diffuse + material.specular), 1.0, 0.3);
    float chance = of_fog / max(of_fog + of_surface, 1e-30);
    in_fog = kind.y < chance;
    path.throughput = in_fog ? path.walk.scattered / chance : path.throughput / max(1.0 - chance, 1e-6);
    if (in_fog) {
        path.offset += hit.view * (path.walk.way - path.walk.event * u_view_scale);
        path.direction = sample_phase(-hit.view, u);
        path.width *= 0.5 * min(FOG_REACH * u_view_scale / max(path.walk.way, 1e-30), 1.0);  // a floor ends far beyond the fog
        path.shadow_catcher = false;
    }
#endif
#if GLASS
    float glass = path.in_glass && !path.on_ground ? 1.0 : material.glass;
    specular = !in_fog && glass > (bool(PATH_TRACING) ? kind.x : 0.0);
    if (specular && !bool(PATH_TRACING)) path.throughput *= glass;
    if (specular) cross_glass(hit, material, u, choice.x);
#endif
#if MIRROR_GROUND || REFLECTIONS
    if (!specular && !in_fog && mirrors(material)) {
        vec3 share = specular_share(material, dot(path.normal, hit.view));
        float gloss = bool(PATH_TRACING) ? specular_chance(material, dot(path.normal, hit.view)) : 1.0;
        specular = kind.x < gloss;
        if (specular) {
            path.throughput *= share / gloss;
            leave_specularly(reflect(-hit.view, rough_facet(hit, material.alpha, u)), 1.0, true);
            if (path.on_ground) path.direction.z = abs(path.direction.z);
            // The floor shows the background, which it meets at the horizon. The solid shows the sky.
            path.turned = path.turned || !path.on_ground || bool(TRANSPARENT);
        }
        material = diffuse_material(material.diffuse * (1.0 - share) / max(1.0 - gloss, 1e-6));
    }
#endif
#if PATH_TRACING
    if (!specular && !in_fog) leave_diffusely(hit, material, u, choice.x);
#else
    if (!specular) return;
#endif
    int bounces = path.bounce;
#if SPECULAR_RAYS
    bounces = bool(PATH_TRACING) ? bounces - path.crossings + int(specular) : 0;
    path.diffused = path.diffused || !specular;
    path.lit = path.lit || !specular;
#endif
    float strength = strength_of(path.throughput);
    float survival = bounces < 2 ? float(strength > 0.0) : min(2.0 * strength, 1.0);
    if ((bounces >= u_bounces && !specular) || choice.y >= survival) return;
    path.throughput /= survival;
    path.bounce++;
    path.stage = STAGE_START;
#endif
}
