/* Soft clauses that some optimum satisfies, made hard so that the search sees them as constraints.
 */
#ifndef DLM_HARDENING_H
#define DLM_HARDENING_H

#include "sat/formula/formula.h"

/* Hardens each soft clause of two or more literals in which some literal can be made true at no
 * more than the clause's weight, because its negation occurs in soft unit clauses alone. This is
 * how covering problems look when they are written without hard clauses.
 *
 * The least cost stays the same, and so does the cost of each assignment that remains a solution.
 * `hardened` must be empty. It gets the new formula, or stays empty if no clause qualifies. */
dlm_status dlm_harden(dlm_formula *hardened, const dlm_formula *formula);

#endif
