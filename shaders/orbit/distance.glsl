// The one question that a marching ray asks of the formula.
#include "orbit/estimate.glsl"

struct Distance {
    bool inside;
    int passes;
    float distance;  // 0 where unknown
};

Distance orbit_distance(real3 point, int limit) {
    Estimate estimate = orbit_estimate(point, limit);
    return Distance(estimate.inside, estimate.passes, estimate.distance);
}
