#include "problem/materials.h"

#include "base/number.h"

status materials_at(const mhd_problem *problem, int cell, int count, const vec3 *place,
                    double *values, failure *why)
{
    const material *own = &problem->materials[problem->cell_material[cell]];
    for (int which = 0; which < PROPERTY_COUNT; which++, values += count) {
        TRY(field_evaluate(own->property[which], count, place, place, 0, values, why));
        for (int i = 0; i < count; i++)
            if (!(values[i] > 0))
                return FAIL(why, MHDREF_BAD_INPUT, "%s must be positive, and is %g at %s",
                            field_origin(own->property[which]), values[i],
                            point_text(place[i]).text);
    }
    return MHDREF_OK;
}
