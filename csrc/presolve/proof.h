/* The DRAT proof of a simplification.
 *
 * Every clause that the simplifier derives follows by unit propagation from the original clauses
 * and those derived before it. Steps that keep only satisfiability (pure literals, elimination)
 * merely remove clauses, so the proof needs neither deletions nor RAT steps. */
#ifndef DLM_PROOF_H
#define DLM_PROOF_H

#include "presolve/simplifier.h"

/* Writes one line of the proof, if a proof is wanted. */
void dlm_proof_add(dlm_simplifier *simplifier, const dlm_lit *literals, size_t size);

#endif
