// The distance from the generated sketch, for an orbit that runs away at a steady rate.
#include "orbit/estimate.glsl"

// Read off a float's bits. Both are continuous, exact at powers of two, and good to a few percent.
float rough_log2(float x) {
    int bits = floatBitsToInt(x);
    float fraction = float(bits & 0x7fffff) / 8388608.0;
    return float((bits >> 23) - 127) + fraction * (1.3466 - 0.3466 * fraction);
}

float rough_exp2(float x) { return intBitsToFloat(int((x + 127.0) * 8388608.0)); }

Distance orbit_distance(real3 point, int limit) {
    Sketch sketch = sketch_begin(point);
    real far = real(u_far * u_far);
    bool inside = true;
    int n = 0;
    while (n < limit) {
        bool holds = sketch_pass(sketch, real(n));
        inside = inside && holds;
        n++;
        if (!(n < limit && (holds || sketch_test(sketch).x < far))) break;
    }

    // This is running_shortfall of formula_translator/analysis/margin.py, times the length.
    real2 test = sketch_test(sketch);
    vec2 squares = vec2(test), lengths = sqrt(squares);
    float weight = test.x > far ? rough_exp2(max(u_shrink * float(u_maxit - n), -60.0)) : 1.0;
    float by_power = 0.3466 * (rough_log2(squares.x) - weight * rough_log2(squares.y)) * lengths.x;
    float shortfall = u_logarithmic > 0.0 ? by_power : lengths.x - weight * lengths.y;
#if DOUBLE
    float plain = float(test.x - test.y) / (lengths.x + lengths.y);
    if (weight == 1.0 && plain < 0.01 * lengths.x) shortfall = plain;
#endif
    float distance = shortfall * (1.0 / sketch.slope);
    return Distance(inside, n, distance > 0.0 && distance < 1e30 ? distance : 0.0);
}
