cdef extern from "nonlinear/formulas/operation.h" nogil:
    const int DLM_OPERATION_COUNT
    const char *dlm_operation_name(int operation)
    double dlm_apply(int operation, double a, double b)

OPERATIONS = {dlm_operation_name(code).decode(): code for code in range(DLM_OPERATION_COUNT)}


def apply_operation(int operation, double a, double b):
    return dlm_apply(operation, a, b)


cdef class Tape(Kernel):
    """A kernel of formulas. Each instruction is an operation and the slots a, b and result."""

    cdef dlm_tape tape

    def __cinit__(self, size_t variables, list constants, list instructions, list outputs,
                  list limits, list linear):
        if len(outputs) != 1 + len(limits):
            raise ValueError("each row needs its limits")
        # One item more than is used gives an empty array an address.
        cdef const double[::1] numbers = np.array([*constants, 0], dtype=float)
        cdef const uint32_t[:, ::1] steps = np.array([*instructions, [0] * 4], dtype=np.uint32)
        cdef const uint32_t[::1] slots = np.array(outputs, dtype=np.uint32)
        self.owner, self.limits, self.linear = (numbers, steps, slots), limits, linear
        self.tape.variables = variables
        self.tape.constants, self.tape.constant_count = &numbers[0], len(constants)
        self.tape.instructions = <const dlm_instruction *>&steps[0, 0]
        self.tape.length = len(instructions)
        self.tape.outputs, self.tape.output_count = &slots[0], len(outputs)
        check(dlm_tape_prepare(&self.tape, &self.kernel))

    def __dealloc__(self):
        dlm_tape_free(&self.tape)

    @property
    def entries(self):
        """The count of pairs of a slot and a variable that it depends on; 0 if not known."""
        if self.tape.first_support == NULL:
            return 0
        return self.tape.first_support[dlm_slot_count(&self.tape)]
