// The distance from the generated sketch, for an orbit that runs away at a steady rate.
#include "orbit/estimate.glsl"

// Read off a float's bits. Both are continuous, exact at powers of two, and good to a few percent.
float rough_log2(float x) {
    int bits = floatBitsToInt(x);
    float fraction = float(bits & 0x7fffff) / 8388608.0;
    return float((bits >> 23) - 127) + fraction * (1.3466 - 0.3466 * fraction);
}

float rough_exp2(float x) { return intBitsToFloat(int((x + 127.0) * 8388608.0)); }

// Where an orbit stood after the last pass that counts.
struct Ending {
    real square;
    float slope;
    float worst;  // the longest way to pass a test, since an orbit that failed one may come back
    int passes;
    bool inside;
    bool going;
};

void take_pass(inout Sketch sketch, inout Ending end, int n, int limit) {
    bool holds = sketch_pass(sketch, real(n));
    real square = sketch_test(sketch).x;
    end.square = end.going ? square : end.square;
    end.slope = end.going ? sketch.slope : end.slope;
#if ORBITS_RETURN
    float miss = (sqrt(float(square)) - sqrt(float(sketch_test(sketch).y))) / sketch.slope;
    end.worst = end.going && miss > end.worst ? miss : end.worst;
#endif
    end.passes += int(end.going);
    end.inside = end.inside && (holds || !end.going);
    end.going = end.going && n + 1 < limit && (holds || square < real(u_far * u_far));
}

Distance orbit_distance(real3 point, int limit) {
    Sketch sketch = sketch_begin(point);
    real far = real(u_far * u_far);
    Ending end = Ending(real(0.0), 1.0, 0.0, 0, true, true);
    int first = 0;
    while (first < limit) {
        end.going = true;
        take_pass(sketch, end, first++, limit);
#if PAIRED_PASSES  // a short pass takes less time than asking whether to go on
        take_pass(sketch, end, first++, limit);
#endif
        if (!end.going) break;
    }
    int n = end.passes;
    bool inside = end.inside;

    // This is running_shortfall of formula_translator/analysis/margin.py, times the length.
    real2 test = real2(end.square, sketch_test(sketch).y);
    vec2 squares = vec2(test), lengths = sqrt(squares);
    float weight = test.x > far ? rough_exp2(max(u_shrink * float(u_maxit - n), -60.0)) : 1.0;
    float by_power = 0.3466 * (rough_log2(squares.x) - weight * rough_log2(squares.y)) * lengths.x;
    float shortfall = bool(BY_POWER) ? by_power : lengths.x - weight * lengths.y;
#if DOUBLE
    float plain = float(test.x - test.y) / (lengths.x + lengths.y);
    if (weight == 1.0 && plain < 0.01 * lengths.x) shortfall = plain;
#endif
    float distance = shortfall * (1.0 / end.slope);
#if ORBITS_RETURN
    distance = end.worst > distance ? end.worst : distance;
#endif
    return Distance(inside, n, distance > 0.0 && distance < 1e30 ? distance : 0.0);
}
