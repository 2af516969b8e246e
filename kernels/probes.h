/* Kernels that expose the elementary functions, so that their stated errors can be checked. */
#pragma once

FORMULA(probe_cbrt) {
    Factors root = cube_root(p[0]);
    p[0] = root.first, p[1] = root.second;
}
FORMULA(probe_exp2) { p[0] = power_of_two(p[0]); }
FORMULA(probe_log2) { p[0] = logarithm_two(p[0]); }
FORMULA(probe_sin) { p[0] = sine(p[0]); }
FORMULA(probe_cos) { p[0] = cosine(p[0]); }

KERNEL(probe_cbrt, 2, 2, 0)
KERNEL(probe_exp2, 1, 1, 0)
KERNEL(probe_log2, 1, 1, 0)
KERNEL(probe_sin, 1, 1, 0)
KERNEL(probe_cos, 1, 1, 0)

#define PROBE(name) ENTRY(probe_##name, NULL, )
#define PROBES PROBE(cbrt) PROBE(exp2) PROBE(log2) PROBE(sin) PROBE(cos)
