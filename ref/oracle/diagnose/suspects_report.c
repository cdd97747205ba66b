/* The suspects, in sentences and as JSON. */
#include "oracle/diagnose/suspects.h"

#include "base/number.h"
#include "base/printable.h"
#include "oracle/diagnose/unnamed_places.h"

#include <string.h>

typedef struct {
    char text[400];
} sentence;

#define SAY(words, ...)                                                                            \
    snprintf((words).text + strlen((words).text), sizeof(words).text - strlen((words).text),       \
             __VA_ARGS__)

/* With three decimals, and two digits or more of its distance from `usual`. */
static number_text amount_text(double value, double usual)
{
    double distance = fabs(value - usual);
    if (fabs(value) < 1e-7 * distance)
        return number_rounded(0, 1);
    if (fabs(value) < 0.1 || fabs(value) >= 1000)
        return number_rounded(value, 3);
    int decimals = distance > 0 ? (int)fmin(fmax(3, 1 - floor(log10(distance))), 12) : 3;
    number_text shown = number_rounded(round(value * pow(10, decimals)) / pow(10, decimals), 15);
    size_t length = strlen(shown.text);
    if (!strchr(shown.text, '.'))
        shown.text[length++] = '.', shown.text[length] = 0;
    while (strchr(shown.text, '.') + decimals >= shown.text + length)
        shown.text[length++] = '0', shown.text[length] = 0;
    return shown;
}

static const char *place_of(const scheme_change *one)
{
    const mesh_group *place = one->region ? one->region : one->wall;
    return place && place->number != UNNAMED_PLACE ? place->name : NULL;
}

static void say_weights(sentence *words, const char *when, const double *theirs, const double *ours,
                        int count)
{
    if (!memcmp(theirs, ours, (size_t)count * sizeof *ours))
        return;
    SAY(*words, "%s%s, ", strstr(words->text, " in place of") ? ", and " : " ", when);
    for (int i = 0; i < 2 * count; i++)
        SAY(*words, "%s%s",
            i == count ? " in place of "
            : i        ? ", "
                       : "",
            number_rounded(round(1e6 * (i < count ? theirs[i] : ours[i - count])) / 1e6 + 0.0, 7)
                .text);
}

static void say_wall(sentence *words, const scheme_change *one)
{
    const char *const *names = one->kind == WALL_FLOW ? FLOW_NAMES : ELECTRIC_NAMES;
    const char *key = one->kind == WALL_FLOW ? "flow" : "electric";
    SAY(*words, "the condition is %s = %s", key, names[one->option]);
    if (one->kind != WALL_FLOW && one->option == ELECTRIC_POTENTIAL)
        SAY(*words, " (a conductor at %s)", one->kind == WALL_ELECTRIC ? "φ = 0" : "the exact φ");
    SAY(*words, " in place of %s%s", names[one->from], one->wall ? "" : ", on all such walls");
}

/* The changes of the weights in time are told together, and so are those of the mesh's motion. */
static sentence describe(const change_set *set, const scheme_change *one,
                         const mhd_problem *problem)
{
    const char *name = CHANGE_TRAITS[one->kind].words, *axes = "xyz";
    const variant theirs = changed_scheme(set), *ours = &PAPER_SCHEME;
    number_text factor = amount_text(1 + one->amount, 1);
    int i = one->option % 3, j = (i + 1) % 3, k = (i + 2) % 3;
    sentence words = {""};
    if (one->kind == TERM_FACTOR)
        SAY(words, "the %s term is %s times ours", one->term, factor.text);
    else if (CHANGE_TRAITS[one->kind].is_factor)
        SAY(words, "%s is %s times ours", name, factor.text);
    else if (one->kind == FIELD_COMPONENT || one->kind == FORCE_COMPONENT)
        SAY(words, "%s's %c component is %s times ours", name, axes[i], factor.text);
    else if (one->kind == FIELD_SWAPPED)
        SAY(words, "B's %c and %c components change places", axes[j < k ? j : k],
            axes[j < k ? k : j]);
    else if (one->kind == FIELD_CYCLED)
        SAY(words, "B's components come in the order %c, %c, %c", axes[i], axes[j], axes[k]);
    else if (one->kind >= FIELD_LAGGED && one->kind <= DATA_LAGGED)
        SAY(words, "%s read %s dt too %s", name, amount_text(fabs(one->amount), 0).text,
            one->amount > 0 ? "early" : "late");
    else if (one->kind == DENSITY_POWER)
        SAY(words, "ρ is ρ₀ times det DM to the power %s, in place of -1",
            amount_text(one->amount - 1, -1).text);
    else if (one->kind == CONDUCTIVITY_POWER)
        SAY(words, "J is multiplied by σ to the power %s, in place of -1",
            amount_text(one->amount - 1, -1).text);
    else if (one->kind >= SECOND_DIFFERENCE && one->kind <= FIRST_STEP) {
        SAY(words, "the weights of the new and the old velocities in δu/δt are,");
        say_weights(&words, "in step 1", theirs.first.derivative, ours->first.derivative, 2);
        say_weights(&words, "from step 2 on", theirs.later.derivative, ours->later.derivative, 3);
    } else if (one->kind >= MESH_EXTRAPOLATION && one->kind <= MESH_SPEED) {
        SAY(words, "the weights of the old velocities in the mesh's motion are,");
        say_weights(&words, "in step 1", theirs.first.mesh, ours->first.mesh, 1);
        say_weights(&words, "from step 2 on", theirs.later.mesh, ours->later.mesh, 2);
    } else if (one->kind == OTHER_START)
        SAY(words, "u⁰ is the %s, which is no mistake",
            problem->project_start ? "interpolant" : "projection");
    else if (one->kind == OTHER_RULE)
        SAY(words, "the quadrature has degree %d, which is no mistake", one->option);
    else if (CHANGE_TRAITS[one->kind].changes_problem)
        say_wall(&words, one);
    else
        SAY(words, "%s", name);
    if (place_of(one))
        SAY(words, one->region ? ", in the region %s" : ", on the wall %s", place_of(one));
    else if (one->region)
        SAY(words, ", in %s", one->region->name);
    return words;
}

static bool was_told(const change_set *set, const scheme_change *one)
{
    for (const scheme_change *before = set->item; before < one; before++)
        if (one->kind >= SECOND_DIFFERENCE && one->kind <= MESH_SPEED && change_term(before) &&
            !strcmp(change_term(before), change_term(one)))
            return true;
    return false;
}

static const char *equation_of(const scheme_change *one)
{
    static const char *const OF_MOMENTUM[] = {"mass",    "viscous",      "grad-div",   "pressure",
                                              "lorentz", "force",        "convection", "traction",
                                              "density", "time-weights", "wall-flow"};
    static const char *const OF_OHM[] = {"resistance", "induction", "potential",    "electrode",
                                         "source",     "piola",     "wall-electric"};
    const char *term = change_term(one);
    if (term && !strcmp(term, "field"))
        return "both the momentum equation and Ohm's law";
    for (int i = 0; term && i < LENGTH(OF_MOMENTUM) + LENGTH(OF_OHM); i++) {
        bool of_ohm = i >= LENGTH(OF_MOMENTUM);
        if (!strcmp(term, of_ohm ? OF_OHM[i - LENGTH(OF_MOMENTUM)] : OF_MOMENTUM[i]))
            return of_ohm ? "Ohm's law" : "the momentum equation";
    }
    return NULL;
}

static void print_changes(FILE *stream, const change_set *set, const mhd_problem *problem)
{
    for (const scheme_change *one = set->item; one < set->item + set->count; one++)
        if (!was_told(set, one)) {
            fputs(one > set->item ? ",\n          and " : "", stream);
            printable_write(stream, describe(set, one, problem).text);
        }
}

static sentence advice_on(const rival *other)
{
    sentence words = {""};
    if (other->quantity < 0) {
        SAY(words, "No sample can decide: on this case the two give the same solution. Try a case "
                   "with more forces, materials that vary, and a traction wall");
        return words;
    }
    SAY(words,
        "To decide, sample %s inside the cells at step %d, with all digits: the two differ "
        "by %s of its size",
        QUANTITY_NAMES[other->quantity], other->step, number_rounded(other->difference, 2).text);
    if (other->region)
        SAY(words, " in the region %s", other->region->name);
    return words;
}

/* Rounded down, so that 100% means all. */
static number_text percent_text(double share)
{
    double unit = share > 0.99 ? 100 : 1;
    return number_rounded(floor(100 * unit * share) / unit, 5);
}

void suspects_write_text(FILE *stream, const suspect_list *found, const mhd_problem *problem)
{
    if (found->changes.count) {
        const char *equation = equation_of(found->changes.item);
        fputs(found->is_weak ? "best fit  " : "suspect   ", stream);
        if (!found->match)
            fprintf(stream, "nothing fits exactly. The best fit%s%s:\n          ",
                    equation ? " lies in " : " is this", equation ? equation : "");
        print_changes(stream, &found->changes, problem);
        fprintf(stream, "; this explains %s%% of the difference",
                percent_text(found->explained).text);
        if (found->last_step < problem->step_count)
            fprintf(stream, " up to step %d", found->last_step);
        if (!found->match)
            fprintf(stream, ",\n          and leaves up to %s of a field's size",
                    number_rounded(found->left, 2).text);
        if (found->is_weak && changes_are_mistake(&found->changes))
            fputs(".\n          That is too little for a suspect: a loose solver or a coarse rule "
                  "can fit as well",
                  stream);
        fputs("\n", stream);
    }
    for (const rival *other = found->rivals; other < found->rivals + found->rival_count; other++) {
        fputs("or else   ", stream);
        print_changes(stream, &other->changes, problem);
        fputs(".\n          These samples cannot tell that from the suspect.\n          ", stream);
        printable_write(stream, advice_on(other).text);
        fputs(".\n", stream);
    }
    if (found->cut_short)
        fputs(
            "          The search for suspects stopped at its limit of work. It goes further on a "
            "smaller case.\n",
            stream);
}

static void write_changes(json_writer *json, const char *key, const change_set *set,
                          const mhd_problem *problem)
{
    json_array(json, key);
    for (const scheme_change *one = set->item; one < set->item + set->count; one++) {
        if (!change_term(one) || was_told(set, one))
            continue;
        json_object(json, NULL);
        json_text(json, "term", change_term(one));
        json_number(json, "factor", CHANGE_TRAITS[one->kind].is_factor ? 1 + one->amount : NAN);
        json_text(json, "place", place_of(one));
        json_text(json, "text", describe(set, one, problem).text);
        json_close(json);
    }
    json_close(json);
}

void suspects_write_json(json_writer *json, const suspect_list *found, const mhd_problem *problem)
{
    write_changes(json, "suspects", found->is_weak ? &(change_set){0} : &found->changes, problem);
    json_number(json, "explained", found->is_weak ? 0 : found->explained);
    if (found->is_weak)
        write_changes(json, "best_fit", &found->changes, problem);
    json_array(json, "alternatives");
    for (const rival *other = found->rivals; other < found->rivals + found->rival_count; other++) {
        json_object(json, NULL);
        write_changes(json, "suspects", &other->changes, problem);
        json_text(json, "advice", advice_on(other).text);
        json_close(json);
    }
    json_close(json);
}
