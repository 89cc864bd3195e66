// Keeps a dispatch short. A driver's watchdog kills a long one, and llvmpipe silently ends every
// loop after 65,535 passes, counted over all the pixels that run in step. So each pixel has fuel,
// and one that runs out stalls, to go on in the next dispatch.
#include "distance"

uniform int u_fuel;

const int LOOP_OVERHEAD = 3;  // the loops around an orbit count too

int fuel;
int allowance;  // for the next orbit

// An orbit longer than the fuel can run only as a pixel's first, when its neighbours run theirs.
void refuel(bool may_run_long) {
    fuel = u_fuel;
    allowance = may_run_long ? max(u_maxit, u_fuel) : u_fuel;
}

int affordable_passes() { return min(u_maxit, allowance); }

// Pays for an orbit. False if its result cannot be used.
bool pay(bool inside, int passes) {
    bool whole = allowance > 0 && !(inside && passes < u_maxit);
    fuel -= passes + LOOP_OVERHEAD;
    allowance = fuel;
    return whole;
}

bool measure(real3 point, out Distance found) {
    found = orbit_distance(point, affordable_passes());
    return pay(found.inside, found.passes);
}
