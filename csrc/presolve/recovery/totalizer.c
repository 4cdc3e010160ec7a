/* Totalizers (Bailleux and Boufkhad, 2003), whole or cut off above some count.
 *
 * Each node of a binary tree has outputs, of which number s says that at least s of the inputs
 * below it are true. Output i of one child and output j of the other imply output i + j, where
 * output 0 is true. An input is a node with itself as its output. Unit clauses bound the root. */
#include "presolve/recovery/finder.h"

#define MOST_DEPTH 64

/* `first` is the place of its outputs among the finder's auxiliaries, unless it is an input. */
typedef struct {
    dlm_lit input;
    size_t first, outputs, inputs;
} node;

static dlm_lit output_of(const dlm_finder *finder, node of, size_t number) {
    DLM_ASSERT(1 <= number && number <= of.outputs);
    return of.input ? of.input : finder->auxiliaries.items[of.first + number - 1];
}

/* A first output is implied by each of its children's, and by nothing else. */
static bool find_children(dlm_finder *finder, dlm_lit first, dlm_lit negated[2]) {
    for (uint32_t i = 0; i < 2; i++)
        if (dlm_count_with(finder, first) != 2 ||
            !(negated[i] =
                  dlm_remaining_literal(finder, dlm_clause_with(finder, first, i), first, 0)))
            return false;
    return true;
}

/* The second output of the child that has this first one, or 0 if the child is an input. It is
 * found from above, since the same two inputs may be neighbours in several totalizers. */
static dlm_lit second_output(dlm_finder *finder, dlm_lit first, dlm_lit second_of_parent) {
    dlm_lit below[2];
    if (!find_children(finder, first, below))
        return 0;
    for (uint32_t i = 0; i < dlm_count_with(finder, second_of_parent); i++) {
        const uint32_t clause = dlm_clause_with(finder, second_of_parent, i);
        const dlm_lit negated = dlm_remaining_literal(finder, clause, second_of_parent, 0);
        if (negated && dlm_count_with(finder, dlm_not(negated)) <= 3 &&
            dlm_implied_by(finder, dlm_not(negated), below[0]) == below[1])
            return dlm_not(negated);
    }
    return 0;
}

/* What output i of one node and output j of the other imply, or 0. */
static dlm_lit implied_by_both(dlm_finder *finder, const node children[2], size_t i, size_t j) {
    const dlm_lit one = dlm_not(output_of(finder, children[0], i));
    const dlm_lit other = dlm_not(output_of(finder, children[1], j));
    return children[0].input ? dlm_implied_by(finder, other, one)
                             : dlm_implied_by(finder, one, other);
}

static size_t least_of(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Marks the negated outputs with their numbers, those of the second child as negative ones. */
static void mark_outputs(dlm_finder *finder, const node children[2], int32_t factor) {
    for (int side = 0; side < 2; side++)
        for (size_t number = 1; number <= children[side].outputs; number++)
            finder->marks[dlm_not(output_of(finder, children[side], number))] =
                (side ? -factor : factor) * (int32_t)number;
}

/* Whether the output has one definition for each way to split its number between the children. */
static bool is_defined_as_sum(dlm_finder *finder, const node children[2], dlm_lit output,
                              size_t number) {
    const size_t most = least_of(number, children[0].inputs);
    const size_t least = number - least_of(number, children[1].inputs);
    bool defined = dlm_count_with(finder, output) == most - least + 1;
    size_t sum_of_splits = 0;
    for (uint32_t i = 0; defined && i < dlm_count_with(finder, output); i++) {
        size_t parts[2] = {0, 0};
        DLM_EACH_LITERAL(literal, finder->formula, dlm_clause_with(finder, output, i)) {
            const int32_t mark = finder->marks[literal];
            if (literal == output)
                continue;
            defined &= mark && !parts[mark < 0];
            parts[mark < 0] = (size_t)(mark < 0 ? -mark : mark);
            finder->work++;
        }
        defined &= parts[0] + parts[1] == number;
        sum_of_splits += parts[0];
    }
    return defined && 2 * sum_of_splits == (least + most) * (most - least + 1);
}

/* Whether the child's outputs have no uses but those in the parent's definitions. */
static bool serves_only(const dlm_finder *finder, node child, node sibling, node parent) {
    for (size_t number = 1; !child.input && number <= child.outputs; number++) {
        const size_t uses =
            number > parent.outputs ? 0 : 1 + least_of(parent.outputs - number, sibling.outputs);
        if (dlm_count_with(finder, dlm_not(output_of(finder, child, number))) != uses)
            return false;
    }
    return true;
}

static bool is_sum_of(dlm_finder *finder, node parent, const node children[2]) {
    bool is_sum = serves_only(finder, children[0], children[1], parent) &&
                  serves_only(finder, children[1], children[0], parent);
    mark_outputs(finder, children, 1);
    for (size_t number = 1; is_sum && number <= parent.outputs; number++)
        is_sum = is_defined_as_sum(finder, children, output_of(finder, parent, number), number);
    mark_outputs(finder, children, 0);
    return is_sum;
}

/* Reads the node with these first two outputs. Gives DLM_INVALID if it is none. */
static dlm_status read_node(dlm_finder *finder, dlm_lit first, dlm_lit second, int depth,
                            node *result) {
    dlm_lit negated[2];
    node children[2];
    if (!second) {
        *result = (node){.input = first, .outputs = 1, .inputs = 1};
        return dlm_append(&finder->inputs, first);
    }
    if (depth == MOST_DEPTH || finder->auxiliaries.size > finder->formula->variables ||
        !find_children(finder, first, negated))
        return DLM_INVALID;
    for (int side = 0; side < 2; side++) {
        const dlm_lit below = dlm_not(negated[side]);
        DLM_TRY(read_node(finder, below, second_output(finder, below, second), depth + 1,
                          &children[side]));
    }
    *result = (node){0, finder->auxiliaries.size, 2, children[0].inputs + children[1].inputs};
    DLM_TRY(dlm_append(&finder->auxiliaries, first));
    DLM_TRY(dlm_append(&finder->auxiliaries, second));
    for (; result->outputs < children[0].outputs + children[1].outputs; result->outputs++) {
        const size_t i = least_of(result->outputs, children[0].outputs);
        const dlm_lit output = implied_by_both(finder, children, i, result->outputs + 1 - i);
        if (!output)
            break;
        DLM_TRY(dlm_append(&finder->auxiliaries, output));
    }
    return is_sum_of(finder, *result, children) ? DLM_OK : DLM_INVALID;
}

/* Only unit clauses may use the root's outputs. */
static dlm_status replace_root(dlm_finder *finder, node root) {
    size_t most = root.inputs;
    for (size_t number = root.outputs; number; number--) {
        const dlm_lit negated = dlm_not(output_of(finder, root, number));
        for (uint32_t i = 0; i < dlm_count_with(finder, negated); i++) {
            if (dlm_clause_size(finder->formula, dlm_clause_with(finder, negated, i)) != 1)
                return DLM_OK;
            most = number - 1;
        }
    }
    return dlm_replace_counter(finder, most);
}

dlm_status dlm_find_totalizer(dlm_finder *finder, dlm_lit first) {
    dlm_lit below[2];
    if (dlm_count_with(finder, dlm_not(first)) || !find_children(finder, first, below))
        return DLM_OK;
    /* The root may share its children's first outputs with another only if both are inputs. */
    const bool fewer = dlm_count_with(finder, below[1]) < dlm_count_with(finder, below[0]);
    const dlm_lit second = dlm_implied_by(finder, below[fewer], below[!fewer]);
    node root;
    const dlm_status status = second ? read_node(finder, first, second, 0, &root) : DLM_INVALID;
    return status == DLM_OK ? replace_root(finder, root) : status == DLM_INVALID ? DLM_OK : status;
}
