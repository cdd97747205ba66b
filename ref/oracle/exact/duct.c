/* With a = (n + ½)π, the constant 1 is Σ (2/a) sin aξ, where ξ = 1 − |x|. Each mode of u and of the
 * stream function ψ, with J = (∂ψ/∂y, −∂ψ/∂x), is a sum of two boundary layers in y whose rates are
 * the roots r of r² ∓ Ha r = a². Everything is written with decaying exponentials, so nothing
 * overflows. */
#include "oracle/exact/exact.h"

#include "base/number.h"

/* Enough for the corners, where the series converge only like a power. */
enum { MAX_MODES = 400000 };

/* exp(−DECAYED) is below round-off. */
static const double DECAYED = 40;

/* ψ is a difference divided by Ha, and even in Ha: below this its limit is the more accurate. */
static const double LEAST_HARTMANN = 1e-5;

typedef struct {
    double a;
    double rate[2];  /* the large root and the small one */
    double share[2]; /* of each layer, set by ψ + c ∂ψ/∂y = 0 at y = 1 */
} mode;

static mode duct_mode(duct flow, int n)
{
    mode m = {.a = (n + 0.5) * M_PI};
    m.rate[0] = (hypot(flow.hartmann, 2 * m.a) + flow.hartmann) / 2;
    m.rate[1] = m.a * m.a / m.rate[0];
    /* In a solid wall the mode is harmonic, and so reaches only tanh(at)/a deep. */
    double depth = m.a * flow.thickness;
    double c = flow.conductance * (depth > 0 ? tanh(depth) / depth : 1), g[2];
    for (int i = 0; i < 2; i++)
        g[i] = c > 1 ? m.rate[i] + tanh(m.rate[i]) / c : c * m.rate[i] + tanh(m.rate[i]);
    m.share[0] = g[1] / (g[0] + g[1]);
    m.share[1] = g[0] / (g[0] + g[1]);
    return m;
}

status duct_check(duct flow, failure *why)
{
    if (!(flow.hartmann >= 0 && flow.hartmann <= MAX_HARTMANN))
        return REFUSE(why, "the Hartmann number must be from 0 to %s, not %s",
                      number_exact(MAX_HARTMANN).text, number_exact(flow.hartmann).text);
    if (!(flow.conductance >= 0))
        return REFUSE(why, "the conductance must be from 0 to inf, not %s",
                      number_exact(flow.conductance).text);
    if (!(flow.thickness >= 0 && flow.thickness <= 1e6))
        return REFUSE(why, "the walls' thickness must be from 0 to 1e6 half-widths, not %s",
                      number_exact(flow.thickness).text);
    if (flow.thickness > 0 && flow.conductance == 0)
        return REFUSE(why,
                      "a thick wall needs its conductance: its conductivity times its thickness, "
                      "over the fluid's conductivity times the half-width");
    return MHDREF_OK;
}

/* 1 − tanh(r)/r, by Lambert's continued fraction where the difference would cancel. */
static double layer_mean(double r)
{
    if (r > 0.1)
        return 1 - tanh(r) / r;
    double rest = 0;
    for (int odd = 13; odd >= 3; odd -= 2)
        rest = r * r / (odd + rest);
    return rest / (1 + rest);
}

static double mode_mean(const mode *m)
{
    return m->share[0] * layer_mean(m->rate[0]) + m->share[1] * layer_mean(m->rate[1]);
}

double duct_flow_rate(duct flow)
{
    /* Far beyond a = √Ha the means are nearly constant, and the rest of Σ 8/a⁴ is an integral. */
    int count = 2000 + (int)(100 * sqrt(flow.hartmann));
    mode next = duct_mode(flow, count);
    double sum = 8 / (3 * M_PI * pow(count * M_PI, 3)) * mode_mean(&next);
    for (int n = count - 1; n >= 0; n--) {
        mode m = duct_mode(flow, n);
        sum += 8 / (m.a * m.a * m.a * m.a) * mode_mean(&m);
    }
    return sum;
}

/* A mode's dependence on y ≥ 0, without its factor 2/a³. */
typedef struct {
    double u, psi, psi_slope;
} mode_profile;

static mode_profile mode_at(const mode *m, double hartmann, double y)
{
    mode_profile sum = {0};
    for (int i = 0; i < 2; i++) {
        double r = m->rate[i], scale = m->share[i] / (1 + exp(-2 * r));
        double near = exp(-r * (1 - y)), mirror = expm1(-2 * r * y), sign = i ? -1 : 1;
        sum.u += scale * expm1(-r * (1 + y)) * expm1(-r * (1 - y)); /* 1 − cosh ry / cosh r */
        sum.psi -= sign * scale * near * mirror / hartmann;         /* sinh ry / cosh r */
        sum.psi_slope += sign * scale * r * near * (2 + mirror) / hartmann;
    }
    return sum;
}

/* The series are cut off in whichever way needs fewer modes.
 * - Away from y = ±1 the layers of the high modes have decayed. What is left of them is the series
 *   of the plane Poiseuille flow, whose sum is known.
 * - Away from x = ±1 the terms oscillate, and fading them out with erfc leaves an error of
 *   exp(−(width ξ)²/4). */
duct_values duct_at(duct flow, double x, double y)
{
    if (!(fabs(x) <= 1 + DUCT_WALL_ROUNDING && fabs(y) <= 1 + DUCT_WALL_ROUNDING))
        return (duct_values){{{NAN, NAN, NAN}}, {{NAN, NAN, NAN}}, NAN};
    x = fmax(-1, fmin(x, 1));
    y = fmax(-1, fmin(y, 1));
    flow.hartmann = fmax(flow.hartmann, LEAST_HARTMANN);
    double xi = 1 - fabs(x), rate = DECAYED / (1 - fabs(y));
    double decayed_at = sqrt(rate * (rate + flow.hartmann)), faded_at = 2 * 6 * 13 / xi;
    double last = fmin(fmin(decayed_at, faded_at), MAX_MODES * M_PI);
    bool poiseuille = last == decayed_at;
    double u = 0, jx = 0, jy = 0, phi = 0;
    if (poiseuille) {
        u = xi * (1 - xi / 2);
        phi = -fabs(x) * (3 - x * x) / 6;
    }
    for (int n = 0; n * M_PI < last; n++) {
        mode m = duct_mode(flow, n);
        mode_profile f = mode_at(&m, flow.hartmann, fabs(y));
        double size = (poiseuille ? 2 : erfc(12 * m.a / last - 6)) / (m.a * m.a * m.a);
        double sine = size * sin(m.a * xi), cosine = size * cos(m.a * xi);
        u += sine * (f.u - poiseuille);
        jx += sine * f.psi_slope;
        jy += cosine * m.a * f.psi;
        phi -= cosine / m.a * (f.u - poiseuille + f.psi_slope);
    }
    double x_sign = (x > 0) - (x < 0);
    return (duct_values){{{0, 0, u}}, {{jx, (y < 0 ? -x_sign : x_sign) * jy, 0}}, x_sign * phi};
}
