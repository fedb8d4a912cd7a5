/* Takes one stream through the tiers, as far as it needs. */

/* Appends the rates on f's side of 0, in ascending order. `total` receives f(1). */
static bool solve_half_line(half_line f, pv_solution *solution, tally *total) {
    size_t count = cumulative_sign_changes(f, total);
    int sign_at_one = sign_of_tally(*total);
    if (count == 0) return true;
    double start = root_free_radius(f);
    if (start == 0 || sign_at_one == UNKNOWN_SIGN) return false;

    bracket found[PV_MAX_ROOTS] = {{start, 1.0, sign_of(f.amounts[0])}};
    if (count > 1 || sign_at_one == 0) {
        if (solution->reason != PV_BY_DESCARTES) solution->reason = PV_BY_SUBDIVISION;
        if (!subdivide(f, start, sign_at_one, found, &count)) return false;
    }
    /* One place stays free for a rate of 0. */
    if (solution->count + count >= PV_MAX_ROOTS) return false;
    for (size_t i = 0; i < count; i++) {
        bracket around = found[f.discounts ? count - 1 - i : i];
        pv_root *root = solution->roots + solution->count++;
        if (around.high == 1 && round_next_to_one(f, *total, root)) continue;
        if (!round_in_bracket(f, around, root)) return false;
    }
    return true;
}

static pv_status solve_both_halves(half_line f, pv_solution *solution) {
    solution->reason = PV_BY_NET_AMOUNTS;
    if (f.count == 0) return PV_EVERY_RATE;
    size_t changes = sign_changes(f.amounts, f.count);
    solution->reason = changes <= 1 ? PV_BY_DESCARTES : PV_BY_NORSTROM;
    if (changes == 0) return PV_NONE;

    tally total;
    turn_over(&f);
    if (!solve_half_line(f, solution, &total)) return PV_UNDECIDED;
    if (sign_of_tally(total) == 0) solution->roots[solution->count++] = (pv_root){0.0, 1.0};
    turn_over(&f);
    if (!solve_half_line(f, solution, &total)) return PV_UNDECIDED;
    return solution->count == 0 ? PV_NONE : solution->count == 1 ? PV_UNIQUE : PV_MULTIPLE;
}

/* The second tier, for a stream that is in order. */
static pv_error solve_alone(stream payments, uint32_t ticks_per_year, workspace *space,
                            pv_solution *solution) {
    size_t count = payments.count;
    solution->count = 0;
    solution->status = PV_INVALID;
    for (size_t j = 0; j < count; j++)
        if (!isfinite(payments.amounts[j])) return PV_OK;
    double *room = reserve(space, 4 * (count + 1) * sizeof *room);
    if (!room) return PV_OUT_OF_MEMORY;
    half_line f = {room, room + count, room + 2 * count, room + 3 * count, 0, true, ticks_per_year};
    solution->status = net_and_scale(payments, &f) ? solve_both_halves(f, solution) : PV_UNDECIDED;
    if (solution->status == PV_UNDECIDED) solution->count = 0;
    return PV_OK;
}

INLINE bool suits_lockstep(stream payments) {
    return payments.count >= 2 && payments.count <= MAX_LOCKSTEP_TERMS;
}

/* Runs the first tier on the first `filled` rows. Without memory it proves none, and the second
 * tier takes over. */
static void solve_block(block *streams, size_t filled, uint32_t ticks_per_year, workspace *space) {
    size_t longest = 0, lanes = filled <= LANES ? LANES : BLOCK;
    for (size_t lane = filled; lane < lanes; lane++) streams->rows[lane] = streams->rows[0];
    for (size_t lane = 0; lane < filled; lane++)
        longest = larger(longest, streams->rows[lane].count);
    double *room = reserve(space, room_for(longest, lanes));
    if (!room) {
        memset(streams->count, 0, sizeof streams->count);
        streams->by_balances = 0;
    } else if (streams->rows[0].ticks) {
        if (lanes == LANES) solve_in_lockstep(streams, SPARSE, ticks_per_year, room, longest, 1);
        else solve_in_lockstep(streams, SPARSE, ticks_per_year, room, longest, SOLVER_WIDTH);
    } else {
        if (lanes == LANES) solve_in_lockstep(streams, DENSE, 1, room, longest, 1);
        else solve_in_lockstep(streams, DENSE, 1, room, longest, SOLVER_WIDTH);
    }
}

static pv_error solve(stream payments, uint32_t ticks_per_year, pv_solution *solution) {
    workspace sorted = {0}, room = {0};
    block one;
    ordering order = put_in_order(&payments, &sorted);
    pv_error error = order == NO_MEMORY ? PV_OUT_OF_MEMORY : PV_OK;
    one.rows[0] = payments;
    one.by_balances = 0;
    solution->status = PV_INVALID;
    solution->reason = PV_BY_NET_AMOUNTS;
    solution->count = 0;
    if (order == ORDERED && suits_lockstep(payments)) solve_block(&one, 1, ticks_per_year, &room);
    if (one.by_balances & 1) {
        solution->status = PV_UNIQUE;
        /* Of two theorems that apply, name the plainer. */
        solution->reason =
            sign_changes(payments.amounts, payments.count) == 1 ? PV_BY_DESCARTES : PV_BY_PLEIER;
        solution->roots[solution->count++] = (pv_root){one.rate[0], one.growth[0]};
    } else if (order == ORDERED) {
        error = solve_alone(payments, ticks_per_year, &room, solution);
    }
    free(sorted.data);
    free(room.data);
    return error;
}
