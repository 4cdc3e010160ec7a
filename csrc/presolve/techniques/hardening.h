/* Soft clauses that some optimum satisfies, made hard so that the search sees them as constraints.
 */
#ifndef DLM_HARDENING_H
#define DLM_HARDENING_H

#include "model/formula.h"

/* Hardens each soft clause of two or more literals in which some literal can be made true at no
 * more than the clause's weight, because its negation occurs in soft unit clauses alone. This is
 * how covering problems look when they are written without hard clauses.
 *
 * The least cost stays the same, and so does the cost of each assignment that remains a solution.
 * `hardened` must be empty. It gets the new formula, or stays empty if no clause qualifies. */
dlm_status dlm_harden(dlm_formula *hardened, const dlm_formula *formula);

/* The steps of that. */

/* By literal, the most that making it true can cost, or DLM_HARD if that is not known. The caller
 * frees the array. Gives NULL if there is no room. */
uint64_t *dlm_literal_costs(const dlm_formula *formula);

/* The literal by which a clause qualifies, or 0. */
dlm_lit dlm_cheap_remedy(const dlm_formula *formula, uint32_t clause, const uint64_t *costs);

/* Makes a soft clause hard in `copy`, which is first filled from the formula if it is empty. */
dlm_status dlm_make_hard(dlm_formula *copy, const dlm_formula *formula, uint32_t clause);

#endif
