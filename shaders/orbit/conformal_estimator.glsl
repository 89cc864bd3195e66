// The distance from the scalar running derivative dr, where only the orbit's end is tested.
#include "orbit/estimate.glsl"

Distance orbit_distance(real3 point, int limit) {
    Scalar scalar = scalar_begin(point);
    int n = 0;
    skipped = 0;
#ifdef SCALAR_SCHEDULE
#define ITERATE(step, due) if (n < limit) step(scalar, real(n++));
    SCALAR_SCHEDULE(n < limit)
#else
    while (n < limit) {
        real3 before = scalar_main(scalar);
        scalar_iterate(scalar, real(n++));
#if ORBITS_REST
        skipped = scalar_main(scalar) == before ? u_maxit - n : 0;
        n += skipped;
#endif
        if (n >= limit) break;
    }
#endif
    vec2 verdict = scalar_verdict(scalar);
    bool inside = n < u_maxit || verdict.x > 0.0;
    bool known = !inside && verdict.y > 0.0 && verdict.y < 1e30;
    return Distance(inside, n, known ? verdict.y : 0.0, scalar_jump(scalar));
}
