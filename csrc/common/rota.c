#include "common/rota.h"

#include <math.h>

#define LEAST_PART 0.25 /* of the first share */
#define PAYING 1.5      /* what the best rate adds, as a multiple of the first share */
#define LEAP 3          /* a share that grows so much at once also shortens the current wait */

static double rate_of(const dlm_account *account) {
    return account->gain / (1 + account->effort);
}

static double share_of(const dlm_rota *rota, const dlm_account *account, double best_rate) {
    const double now = (double)rota->work + 1, trial = (double)rota->trial;
    const double hope = account->work ? ((double)account->useful_at + trial) / (now + trial) : 1;
    const double recency = (double)account->gained_at / now;
    const double reward = account->gain ? sqrt(rate_of(account) / best_rate) * recency : 0;
    return account->first * (fmax(hope, LEAST_PART) + PAYING * reward);
}

uint32_t dlm_rota_next(dlm_rota *rota, uint32_t start) {
    double best_rate = 0, earliest = rota->lead = INFINITY;
    for (uint32_t place = 0; place < rota->count; place++)
        best_rate = fmax(best_rate, rate_of(&rota->accounts[place]));
    uint32_t chosen = rota->count;
    for (uint32_t i = 0; i < rota->count; i++) {
        dlm_account *account = &rota->accounts[(start + i) % rota->count];
        if (!account->first) {
            account->clock = fmax(account->clock, rota->now); /* it does not catch up later */
            continue;
        }
        const double share = share_of(rota, account, best_rate);
        if (share > LEAP * account->share && account->share && account->clock > rota->now)
            account->clock = rota->now + (account->clock - rota->now) * account->share / share;
        account->share = share;
        const double due = account->clock + account->delay / account->share;
        rota->lead = fmin(rota->lead, fmax(due, earliest));
        if (due < earliest) {
            earliest = due;
            chosen = (start + i) % rota->count;
        }
    }
    rota->now = chosen < rota->count ? fmax(rota->now, rota->accounts[chosen].clock) : rota->now;
    return chosen;
}

void dlm_rota_book(dlm_rota *rota, uint32_t place, uint64_t work, double before, double after) {
    dlm_account *own = &rota->accounts[place];
    const double past = (double)rota->work / (double)(rota->work + work + 1);
    for (dlm_account *each = rota->accounts; each < rota->accounts + rota->count; each++) {
        each->gain *= past * past * past;
        each->effort *= past * past * past;
    }
    own->useful_at = own->work ? own->useful_at : rota->work;
    rota->work += work;
    own->work += work;
    own->turns++;
    own->effort += (double)work;
    own->clock += (double)work / own->share;
    if (after < before)
        own->useful_at = rota->work;
    if (after < before && isfinite(before)) {
        own->gain += (before - after) / fmax(fabs(before), fabs(after));
        own->gained_at = rota->work;
    }
}

void dlm_rota_restart(dlm_rota *rota) {
    rota->work = 0;
    for (dlm_account *each = rota->accounts; each < rota->accounts + rota->count; each++)
        *each = (dlm_account){.share = each->share, .clock = each->clock};
}
