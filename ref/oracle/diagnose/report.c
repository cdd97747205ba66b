/* The suspects, in sentences and as JSON. */
#include "oracle/diagnose/diagnose.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

#define SAY(words, ...) words_add(&(words), "", __VA_ARGS__)

/* With three decimals, and two digits or more of its distance from `usual`. */
static number_text amount_text(double value, double usual)
{
    double distance = fabs(value - usual);
    int decimals = distance > 0 ? (int)fmin(fmax(3, 1 - floor(log10(distance))), 12) : 3;
    number_text shown;
    if (fabs(value) < 0.1 || fabs(value) >= 1000)
        snprintf(shown.text, sizeof shown.text, "%.3g", fabs(value) < 1e-7 * distance ? 0 : value);
    else
        snprintf(shown.text, sizeof shown.text, "%.*f", decimals, value);
    return shown;
}

static const char *place_of(const scheme_change *one)
{
    const mesh_group *place = one->region ? one->region : one->wall;
    return place && place->number != UNNAMED_PLACE ? place->name : NULL;
}

static void say_weights(word_list *words, const char *when, const double *theirs,
                        const double *ours, int count)
{
    if (!memcmp(theirs, ours, (size_t)count * sizeof *ours))
        return;
    SAY(*words, "%s%s, ", strstr(words->text, " in place of") ? ", and " : " ", when);
    for (int i = 0; i < count; i++)
        SAY(*words, "%s%.7g", i ? ", " : "", round(1e6 * theirs[i]) / 1e6 + 0.0);
    for (int i = 0; i < count; i++)
        SAY(*words, "%s%g", i ? ", " : " in place of ", ours[i]);
}

static void say_wall(word_list *words, const scheme_change *one)
{
    const char *const *names = one->kind == WALL_FLOW ? FLOW_NAMES : ELECTRIC_NAMES;
    const char *key = one->kind == WALL_FLOW ? "flow" : "electric";
    SAY(*words, "the condition is %s = %s", key, names[one->option]);
    if (one->kind != WALL_FLOW && one->option == ELECTRIC_POTENTIAL)
        SAY(*words, " (a conductor at %s)", one->kind == WALL_ELECTRIC ? "φ = 0" : "the exact φ");
    SAY(*words, " in place of %s%s", names[one->from], one->wall ? "" : ", on all such walls");
}

/* The changes of the weights in time are told together, and so are those of the mesh's motion. */
static word_list describe(const change_set *set, const scheme_change *one,
                          const mhd_problem *problem)
{
    const variant theirs = changed_scheme(set), *ours = &PAPER_SCHEME;
    change_form means = form_of(one);
    word_list words = {""};
    if (one->kind == TERM_FACTOR)
        SAY(words, "the %s term", one->term);
    else if (one->kind == MODEL_FORCE_FACTOR)
        SAY(words, "%s", problem->model_force_name);
    else if (one->kind == OTHER_RULE)
        SAY(words, "the quadrature has degree %d, which is no mistake", one->option);
    else if (means == OF_PROBLEM && change_term(one))
        say_wall(&words, one);
    else if (means == WEIGHTS && one->kind < MESH_EXTRAPOLATION) {
        SAY(words, "the weights of the new and the old velocities in δu/δt are,");
        say_weights(&words, "in step 1", theirs.first.derivative, ours->first.derivative, 2);
        say_weights(&words, "from step 2 on", theirs.later.derivative, ours->later.derivative, 3);
    } else if (means == WEIGHTS) {
        SAY(words, "the weights of the old velocities in the mesh's motion are,");
        say_weights(&words, "in step 1", theirs.first.mesh, ours->first.mesh, 1);
        say_weights(&words, "from step 2 on", theirs.later.mesh, ours->later.mesh, 2);
    } else
        SAY(words, "%s", CHANGE_TRAITS[one->kind].words[one->option]);

    if (means == FACTOR || means == COMPONENT_FACTOR)
        SAY(words, " is %s times ours", amount_text(1 + one->amount, 1).text);
    else if (means == LAG)
        SAY(words, " read %s dt too %s", amount_text(fabs(one->amount), 0).text,
            one->amount > 0 ? "early" : "late");
    else if (means == POWER)
        SAY(words, " to the power %s, in place of -1", amount_text(one->amount - 1, -1).text);
    if (place_of(one))
        SAY(words, one->region ? ", in the region %s" : ", on the wall %s", place_of(one));
    else if (one->region)
        SAY(words, ", in %s", one->region->name);
    return words;
}

static bool was_told(const change_set *set, const scheme_change *one)
{
    for (const scheme_change *before = set->item; before < one; before++)
        if (form_of(one) == WEIGHTS && form_of(before) == WEIGHTS &&
            !strcmp(change_term(before), change_term(one)))
            return true;
    return false;
}

static void print_changes(FILE *stream, const change_set *set, const mhd_problem *problem)
{
    for (const scheme_change *one = set->item; one < set->item + set->count; one++)
        if (!was_told(set, one)) {
            fputs(one > set->item ? ",\n          and " : "", stream);
            printable_write(stream, describe(set, one, problem).text);
        }
}

static word_list advice_on(const rival *other)
{
    word_list words = {""};
    if (other->difference == 0)
        SAY(words, "No sample can decide: on this case the two give the same solution. Try a case "
                   "with more forces, materials that vary, and a traction wall");
    else
        SAY(words,
            "To decide, sample %s inside the cells at step %d, with all digits: the two differ "
            "by %.2g of its size",
            QUANTITY_NAMES[other->quantity], other->step, other->difference);
    if (other->region)
        SAY(words, " in the region %s", other->region->name);
    return words;
}

void suspects_write_text(FILE *stream, const suspect_list *found, const mhd_problem *problem)
{
    if (found->changes.count) {
        int equations = found->changes.item->equations;
        fputs(found->is_weak ? "best fit  " : "suspect   ", stream);
        if (!found->match)
            fprintf(stream, "nothing fits exactly. The best fit %s:\n          ",
                    equations == IN_U   ? "lies in the momentum equation"
                    : equations == IN_J ? "lies in Ohm's law"
                    : equations == (IN_U | IN_J)
                        ? "lies in both the momentum equation and Ohm's law"
                        : "is this");
        print_changes(stream, &found->changes, problem);
        double unit = found->explained > 0.99 ? 100 : 1; /* rounded down, so that 100% means all */
        fprintf(stream, "; this explains %.5g%% of the difference",
                floor(100 * unit * found->explained) / unit);
        if (found->last_step < problem->step_count)
            fprintf(stream, " up to step %d", found->last_step);
        if (!found->match)
            fprintf(stream, ",\n          and leaves up to %.2g of a field's size", found->left);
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
        json_number(json, "factor", form_of(one) == FACTOR ? 1 + one->amount : NAN);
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
