/* A look at the original formula, before anything is copied, to see what is worth trying. */
#ifndef DLM_SURVEY_H
#define DLM_SURVEY_H

#include "presolve/simplifier.h"

/* Whether some clause has fewer than two literals. Allocates nothing. */
bool dlm_survey_has_units(dlm_simplifier *simplifier, const dlm_formula *formula);

/* Whether simplification may repay a copy of the formula. For a large one, a few units do not. */
bool dlm_survey_is_promising(dlm_simplifier *simplifier, const dlm_formula *formula);

#endif
