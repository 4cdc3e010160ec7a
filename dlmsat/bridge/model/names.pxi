# What a key stands for, wherever a literal may be given. A key with two readings is an error.


class Literal(int):
    """A number that ``Formula.variable`` has returned, or its negation. It is never a name."""

    __slots__ = ()

    def __neg__(self):
        return Literal(-<long long>self)

    def __abs__(self):
        return self if self > 0 else -self

    def __reduce__(self):
        return int, (int(self),)


cdef bint is_number(name) except -1:
    return type(name) is not str and hasattr(type(name), "__float__")


cpdef bint has_number_among(dict names) except -1:
    for name in names or ():
        if is_number(name):
            return True
    return False


cdef object variable_named(dict names, key):
    try:
        return names.get(key)
    except TypeError:  # it is not hashable
        return None


cdef str spelling_in(dict names, literal):
    """How to write a literal so that it has one reading."""
    sign = "-" * (literal < 0)
    for name, variable in names.items():
        if variable == abs(literal):
            return f"{sign}formula.names[{shown(name)}]"
    return f"{'the negation of ' * len(sign)}what variable() returned"


cdef int refuse_readings(key, dict names, dict readings) except -1:
    """``readings`` describes each literal or product that the key may stand for."""
    ways = []
    for reading, meaning in readings.items():
        if type(reading) is tuple:
            spelling = f"({', '.join([spelling_in(names, literal) for literal in reading])})"
        else:
            spelling = spelling_in(names, reading)
        ways.append(f"for {meaning} write {spelling}")
    raise InputError(f"{shown(key)} has more than one reading: {'; '.join(ways)}")


cpdef object literal_named(key, dict names, Py_ssize_t variables):
    """The literal of one of the ``variables`` that a key stands for, or else None.

    >>> names = {"tram": 1, 7: 2}
    >>> [literal_named(key, names, 2) for key in ("-tram", 7, -7, -1, 3, "bus")]
    [-1, 2, -2, -1, None, None]
    """
    cdef dict readings = {}
    is_integer = hasattr(key, "__index__") and not isinstance(key, bool)
    if is_integer and 0 < abs(int(key)) <= variables:
        readings[int(key)] = "the literal"
    if type(key) is not Literal and names is not None:
        if variable := variable_named(names, key):
            readings[int(variable)] = "the name"
        if is_integer and key < 0 and (variable := names.get(-int(key))):
            readings[-int(variable)] = "the negated name"
        if isinstance(key, str) and key.startswith(("-", "~")) and (variable := names.get(key[1:])):
            readings[-int(variable)] = "the negated name"
        if isinstance(key, str) and not readings:
            from dlmsat.model.names import literal_reader

            if literal := literal_reader(names)(key):
                readings[literal] = "the name"
    if len(readings) > 1:
        refuse_readings(key, names, readings)
    for literal in readings:
        if abs(literal) <= variables:
            return literal
    return None


cpdef object literal_in(Formula formula, key):
    """The number that a key stands for, unchecked. It may be that of a new variable.

    Where numbers are names, though, an unknown number is more likely a wrong name.
    """
    if formula.named is None or type(key) is Literal:
        return key
    if type(key) is int and not formula.has_number_names:
        return key
    literal = literal_named(key, formula.named, formula.formula.variables)
    if literal is None and (formula.has_number_names or not is_number(key)):
        raise InputError(f"the formula has no variable named {shown(key)}")
    return key if literal is None else literal


cdef object factors_in(Formula formula, key):
    """As :func:`literal_in`, where a tuple may also be a product. That gives a tuple of numbers."""
    if formula.named is None:
        return key
    if not isinstance(key, tuple):
        return literal_in(formula, key)
    variable = variable_named(formula.named, key)
    if variable is None or any([type(factor) is Literal for factor in key]):
        try:
            return tuple([literal_in(formula, factor) for factor in key])
        except InputError as error:
            raise InputError(f"{shown(key)} is no name, and in that product {error}") from None
    product = tuple([literal_named(factor, formula.named, formula.variables) for factor in key])
    if None not in product and set(product) != {variable}:
        refuse_readings(key, formula.named, {variable: "the name", product: "the product"})
    return variable


def literals_in(Formula formula not None, keys):
    """The checked numbers that the keys stand for. The formula does not change."""
    keys = iterator_over(keys, "literals")
    numbers = [number_of(checked_literal(literal_in(formula, key))) for key in keys]
    for number in numbers if formula.model.column_count else ():
        require_boolean(formula, checked_literal(number))
    return numbers


def variable_in(Formula formula not None, key):
    """The same for one key, which may also stand for an integer or a real variable."""
    return number_of(checked_literal(literal_in(formula, key)))


cdef int require_new_name(Formula formula, name) except -1:
    if name is not None and name in (formula.named or ()):
        raise InputError(f"there is already a variable named {shown(name)}")
    return 0


cdef object with_name(Formula formula, number, name):
    variable = Literal(number)
    if name is not None:
        if not formula.named:
            unnamed = () if formula.named is None else range(1, variable)
            formula.named = {f"x{each}": Literal(each) for each in unnamed}
        formula.named[name] = variable
        formula.has_number_names |= is_number(name)
    return variable
