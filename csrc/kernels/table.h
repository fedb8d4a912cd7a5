/* Compiles every kernel over the vector layer of the including file. */
#include "lanes.h"
#include "rounding.h"
#include "twofold.h"

#include "compensated.h"
#include "horner.h"
#include "newton.h"
#include "present_value.h"
#include "scheme.h"

/* Each of these builds on those before it. */
#include "../solver/streams.h"
#include "../solver/passes.h"
#include "../solver/nearest.h"
#include "../solver/lockstep.h"
#include "../solver/half_line.h"
#include "../solver/subdivision.h"
#include "../solver/refine.h"
#include "../solver/solve.h"

const kernel_table KERNEL_TABLE = {
    .horner = horner,
    .compensated = horner_compensated,
    .enclosure = horner_enclosure,
    .scheme = scheme,
    .plan_value = plan_value,
    .newton = newton,
    .present_values = present_values,
    .solve = solve,
    .solve_many = solve_many,
};
