// Lights that a ray meets: lamps as balls, and suns as discs. Each is as bright as it must be to
// give the light that it gives.
#include "shading/lights.glsl"
#include "trace/radiance.glsl"

#if EMITTERS
const float SPILL = 0.02;  // of a spot's brightness, so that its ball shows from outside its cone

// `depth` is the optical depth of the whole way to `end`, which is FAR_AWAY for a miss.
void add_emitters(Ray ray, float end, float depth) {
    if (!sees_lights()) return;
    vec3 direction = vec3(ray.direction);
    vec2 altitude = fog_altitude(ray.origin, direction);
    int count = light_count();
    for (int i = 0; i < count; i++) {
        Source source = source_at(i, ray.origin);
        bool sun = source.range == 0.0;
        float along = dot(source.place, direction), t = sun ? FAR_AWAY : along * source.range;
        float aside = length(source.place - along * direction);
        // One that is smaller than a pixel is spread over it, or it would flicker.
        float blur = 0.5 * (sun ? ray.spread : ray_width(ray, real(t)) / source.range);
        float radius = max(source.radius, max(2.0 * blur, 1e-4));
        if (along > 0.0 && t <= end && aside < radius + blur && (source.visible || !in_view())) {
            float cover = clamp(0.5 + 0.5 * (radius - aside) / max(blur, 1e-9), 0.0, 1.0);
            float way = min(t / u_view_scale, FOG_REACH);
            float before = sun ? depth : FOG_FIELD ? depth * way / min(end / u_view_scale, FOG_REACH)
                : min(optical_depth(altitude, 0.0, way), depth);
            float share = sun ? 1.0 : spot_share(source, normalize(source.place));
            if (in_view()) share = max(share, SPILL);
            add_light(source.power * share * cover * exp(-before) / (radius * radius + blur * blur / 3.0));
            if (bool(TRANSPARENT) && path.bounce == 0 && end == FAR_AWAY) add_alpha(cover);
        }
    }
}
#endif
