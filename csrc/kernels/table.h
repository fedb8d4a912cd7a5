/* Compiles every kernel over the vector layer of the including file. */
#include "lanes.h"
#include "rounding.h"

#include "compensated.h"
#include "horner.h"
#include "newton.h"
#include "scheme.h"

const kernel_table KERNEL_TABLE = {
    .horner = horner,
    .compensated = horner_compensated,
    .enclosure = horner_enclosure,
    .scheme = scheme,
    .plan_value = plan_value,
    .newton = newton,
};
