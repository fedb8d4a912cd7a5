/* Takes many streams through the tiers. Those of like length wait for each other, to fill a block.
 */

/* Lengths within a class differ by a factor of sqrt(2) at most, or are all below 16. */
enum { LENGTH_CLASSES = 18 };

INLINE int length_class(size_t count) { return bit_length(count * count >> 8); }

typedef struct {
    block streams;
    size_t places[BLOCK], filled;
    workspace sorted[BLOCK];
} queue;

/* Neighbouring doubles have neighbouring encodings. 0 and NaN stay as they are. */
INLINE double neighbour(double a, int64_t direction) {
    union {
        double value;
        int64_t bits;
    } next = {a};
    next.bits += a > 0 ? direction : a < 0 ? -direction : 0;
    return next.value;
}

INLINE double below(double rate) { return neighbour(rate, -(rate != -1)); }

INLINE void record(pv_batch results, size_t at, pv_status status, size_t count, double rate) {
    results.rate[at] = rate;
    results.lower[at] = below(rate);
    results.upper[at] = neighbour(rate, 1);
    results.count[at] = (int32_t)count;
    results.status[at] = (int8_t)status;
}

/* `record` for a whole block, in loops that the compiler can put into vectors. */
INLINE void record_unique(pv_batch results, size_t first, const double *rates) {
    double lower[BLOCK], upper[BLOCK];
    for (size_t lane = 0; lane < BLOCK; lane++) {
        lower[lane] = below(rates[lane]);
        upper[lane] = neighbour(rates[lane], 1);
    }
    memcpy(results.rate + first, rates, sizeof lower);
    memcpy(results.lower + first, lower, sizeof lower);
    memcpy(results.upper + first, upper, sizeof upper);
    for (size_t lane = 0; lane < BLOCK; lane++) results.count[first + lane] = 1;
    memset(results.status + first, PV_UNIQUE, BLOCK);
}

static pv_error solve_and_record(stream payments, uint32_t ticks_per_year, workspace *space,
                                 pv_batch results, size_t at) {
    pv_solution solution;
    pv_error error = solve_alone(payments, ticks_per_year, space, &solution);
    double rate = NAN;
    for (size_t i = 0; i < solution.count && !(rate >= 0); i++) rate = solution.roots[i].rate;
    record(results, at, solution.status, solution.count, rate);
    return error;
}

static pv_error solve_queue(queue *waiting, uint32_t ticks_per_year, workspace *room,
                            pv_batch results) {
    block *streams = &waiting->streams;
    size_t filled = waiting->filled;
    pv_error error = PV_OK;
    waiting->filled = 0;
    solve_block(streams, filled, ticks_per_year, room);
    size_t first = waiting->places[0];
    bool is_a_run = filled == BLOCK && waiting->places[BLOCK - 1] == first + BLOCK - 1;
    if (is_a_run && streams->by_balances == UINT32_MAX >> (32 - BLOCK)) {
        record_unique(results, first, streams->rate);
        return PV_OK;
    }
    for (size_t lane = 0; lane < filled && !error; lane++) {
        size_t at = waiting->places[lane], count = (size_t)streams->count[lane];
        if (count)
            record(results, at, count == 1 ? PV_UNIQUE : PV_MULTIPLE, count, streams->rate[lane]);
        else error = solve_and_record(streams->rows[lane], ticks_per_year, room, results, at);
    }
    return error;
}

/* Rows of a table need no waiting, if they are periodic and have no zeros at their ends. */
INLINE bool take_run(queue *run, stream all, const int64_t *offsets, size_t at) {
    size_t count = (size_t)(offsets[at + 1] - offsets[at]);
    const double *amounts = all.amounts + (offsets[at] - offsets[0]);
    if (all.ticks || !suits_lockstep((stream){amounts, NULL, count})) return false;
    for (size_t lane = 0; lane < BLOCK; lane++, amounts += count) {
        if ((size_t)(offsets[at + lane + 1] - offsets[at + lane]) != count) return false;
        if (!(fabs(amounts[0]) > 0 && fabs(amounts[count - 1]) > 0)) return false;
        run->streams.rows[lane] = (stream){amounts, NULL, count};
        run->places[lane] = at + lane;
    }
    run->filled = BLOCK;
    return true;
}

static pv_error solve_many(stream all, const int64_t *offsets, size_t streams,
                           uint32_t ticks_per_year, pv_batch results) {
    queue *queues = calloc(LENGTH_CLASSES, sizeof *queues);
    if (!queues) return PV_OUT_OF_MEMORY;
    workspace spare = {0}, room = {0};
    pv_error error = PV_OK;
    queue run;
    for (size_t at = 0; at < streams && !error; at++) {
        if (at % BLOCK == 0 && streams - at >= BLOCK && take_run(&run, all, offsets, at)) {
            error = solve_queue(&run, ticks_per_year, &room, results);
            at += BLOCK - 1;
            continue;
        }
        int64_t start = offsets[at] - offsets[0];
        stream payments = {all.amounts + start, all.ticks ? all.ticks + start : NULL,
                           (size_t)(offsets[at + 1] - offsets[at])};
        ordering order = put_in_order(&payments, &spare);
        if (order == NO_MEMORY) {
            error = PV_OUT_OF_MEMORY;
        } else if (order == UNUSABLE) {
            record(results, at, PV_INVALID, 0, NAN);
        } else if (!suits_lockstep(payments)) {
            error = solve_and_record(payments, ticks_per_year, &room, results, at);
        } else {
            queue *waiting = queues + length_class(payments.count);
            size_t lane = waiting->filled++;
            waiting->places[lane] = at;
            waiting->streams.rows[lane] = payments;
            if (spare.data) { /* the stream may live there, so the lane takes it over */
                workspace freed = waiting->sorted[lane];
                waiting->sorted[lane] = spare;
                spare = freed;
            }
            if (lane + 1 == BLOCK) error = solve_queue(waiting, ticks_per_year, &room, results);
        }
    }
    for (queue *waiting = queues; waiting < queues + LENGTH_CLASSES; waiting++) {
        if (waiting->filled && !error) error = solve_queue(waiting, ticks_per_year, &room, results);
        for (size_t lane = 0; lane < BLOCK; lane++) free(waiting->sorted[lane].data);
    }
    free(spare.data);
    free(room.data);
    free(queues);
    return error;
}
