// Single-precision reals. Each function means what NumPy's does, also where GLSL's own is
// undefined (atan(0, 0), pow(0, y), log(0), halves in round) or only absolutely accurate.
#define real float
#define real2 vec2
#define real3 vec3
#define real4 vec4

#define REAL_NAN uintBitsToFloat(0x7fc00000u)
#define REAL_INFINITY uintBitsToFloat(0x7f800000u)

// These two go by the bits, since a driver may assume that comparisons never meet a NaN.
bool real_finite(float x) { return (floatBitsToUint(x) & 0x7f800000u) != 0x7f800000u; }
bool is_positive(float x) { return floatBitsToUint(x) - 1u < 0x7f800000u; }

float real_floor(float x) { return floor(x); }
float real_trunc(float x) { return trunc(x); }

// The hottest of all, so it is bare: callers keep its argument from being negative.
float real_sqrt(float x) { return sqrt(x); }

float real_exp(float x) { return exp(x); }

// log(whole), given excess = whole - 1 too. Near 1 the series of 2 atanh keeps every digit.
float log_of_either(float whole, float excess) {
    float s = excess / (2.0 + excess), t = s * s;
    float near = s * (2.0 + t * (2.0 / 3.0 + t * (2.0 / 5.0 + t * (2.0 / 7.0))));
    float far = is_positive(whole) ? log(whole) : whole == 0.0 ? -REAL_INFINITY : REAL_NAN;
    return abs(excess) < 0.25 ? near : far;
}

float real_log(float x) { return log_of_either(x, x - 1.0); }
float real_log1p(float x) { return log_of_either(1.0 + x, x); }

// Hardware sines have an absolute error, which would ruin sin(x) / x.
float real_sin(float x) {
    float t = x * x;
    return t < 0.04 ? x + x * t * (t * (1.0 / 120.0) - 1.0 / 6.0) : sin(x);
}

float real_cos(float x) { return cos(x); }

float real_sinh(float x) {
    float t = x * x, grown = exp(abs(x));
    float near = x + x * t * (1.0 / 6.0 + t * (1.0 / 120.0 + t * (1.0 / 5040.0)));
    return t < 0.25 ? near : (x < 0.0 ? -0.5 : 0.5) * (grown - 1.0 / grown);
}

float real_cosh(float x) {
    float grown = exp(abs(x));
    return 0.5 * (grown + 1.0 / grown);
}

// The polynomial is Abramowitz and Stegun's 4.4.49. Comparisons count -0 as +0.
float real_atan2(float y, float x) {
    bool steep = abs(y) > abs(x);
    float low = steep ? abs(x) : abs(y), high = steep ? abs(y) : abs(x);
    float s = low == high ? (high == 0.0 ? 0.0 : 1.0) : low / high, t = s * s;
    float angle = s + s * t * (-0.3333314528 + t * (0.1999355085 + t * (-0.1420889944
        + t * (0.1065626393 + t * (-0.0752896400 + t * (0.0429096138
        + t * (-0.0161657367 + t * 0.0028662257)))))));
    angle = steep ? 1.57079632679 - angle : angle;
    angle = x < 0.0 ? 3.14159265359 - angle : angle;
    bool unordered = (floatBitsToUint(abs(x) + abs(y)) & 0x7fffffffu) > 0x7f800000u;
    return unordered ? REAL_NAN : y < 0.0 ? -angle : angle;
}

// The base must not be negative.
float real_pow(float base, float exponent) {
    float at_zero = exponent > 0.0 ? 0.0 : REAL_INFINITY;
    float power = is_positive(base) ? exp2(exponent * log2(base)) : base == 0.0 ? at_zero : REAL_NAN;
    return exponent == 0.0 ? 1.0 : power;
}

// Halves go away from zero.
float real_round(float x) {
    float whole = trunc(x);
    return abs(x - whole) >= 0.5 ? whole + sign(x) : whole;
}

// Has the sign of x. A rounded quotient can be one off, which the two corrections undo.
float real_fmod(float x, float y) {
    float size = abs(y), rest = abs(x) - size * floor(abs(x) / size);
    rest = rest < 0.0 ? rest + size : rest;
    rest = rest >= size ? rest - size : rest;
    return size > abs(x) ? x : size > 0.0 ? (x < 0.0 ? -rest : rest) : REAL_NAN;
}
