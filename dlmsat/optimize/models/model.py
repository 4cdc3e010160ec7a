"""A problem whose functions are formulas, which C evaluates and differentiates."""

from collections.abc import Mapping, Sequence
from typing import Any

from dlmsat.common.errors import InputError
from dlmsat.optimize._core import Problem
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.models.formula import Parser, Row
from dlmsat.optimize.models.graph import Graph
from dlmsat.optimize.models.variables import check_name, is_number, read_variables


class Model:
    """A problem with named variables, whose objective and constraints are formulas in strings.

    A variable is ``(lower, upper)``, or a dict with any of ``lower``, ``upper``, ``integer``,
    ``step``, ``values`` and ``start``. ``definitions`` gives names to numbers and formulas, which
    later definitions, the objective and the constraints can use.

    With neither ``minimize`` nor ``maximize``, any feasible point is an answer.

    >>> from dlmsat.optimize import minimize
    >>> model = Model(
    ...     variables={"x": (0, 10), "n": {"lower": 0, "upper": 5, "integer": True}},
    ...     maximize="x * n",
    ...     constraints=["x + 2*n <= 9"],
    ... )
    >>> result = minimize(model)
    >>> round(result.fun, 4), result.variables["n"]
    (10.0, 2.0)
    """

    def __init__(
        self,
        *,
        variables: Mapping[str, Any],
        minimize: str | None = None,
        maximize: str | None = None,
        constraints: Sequence[str] | Mapping[str, str] = (),
        definitions: Mapping[str, str | float] | None = None,
    ) -> None:
        if minimize is not None and maximize is not None:
            raise InputError("a model has either minimize or maximize, not both")
        domain = read_variables(variables)
        graph = Graph(domain.size)
        names = {name: node for node, name in enumerate(domain.names)}
        define(graph, names, {} if definitions is None else definitions)
        place, text = ("minimize", minimize) if maximize is None else ("maximize", maximize)
        objective = Parser(graph, names, "0" if text is None else text, place).expression()
        rows = [
            Parser(graph, names, text, f"constraint {label}").constraint()
            for label, text in labelled(constraints)
        ]
        self._compile(graph, domain, objective, rows, maximize is not None)

    def _compile(
        self, graph: Graph, domain: Domain, objective: int, rows: list[Row], maximizes: bool
    ) -> None:
        if maximizes:
            objective = graph.apply("negate", objective)
        outputs = [objective, *(row.node for row in rows)]
        self._tape = graph.tape(outputs, [(row.lower, row.upper) for row in rows])
        self._domain = domain
        self._has_objective = objective not in graph.constants
        self._sense = -1 if maximizes else 1

    @property
    def names(self) -> list[str]:
        """The variables' names, in the order of a result's ``x``."""
        return list(self._domain.names)


def assembled(
    graph: Graph, domain: Domain, objective: int, rows: list[Row], maximizes: bool
) -> Model:
    """The model of expressions that another reader has put into ``graph``."""
    model = Model.__new__(Model)
    model._compile(graph, domain, objective, rows, maximizes)
    return model


def problem_of(model: Model, x0: Any = None) -> Problem:
    domain = model._domain if x0 is None else model._domain.starting_at(x0)
    return Problem(model._tape, domain, sense=model._sense, has_objective=model._has_objective)


def define(graph: Graph, names: dict[str, int], definitions: Any) -> None:
    if not isinstance(definitions, Mapping):
        raise InputError("definitions must be a table of numbers and formulas")
    for name, value in definitions.items():
        check_name(name, "definition")
        if name in names:
            raise InputError(f"{name} is both a variable and a definition")
        if is_number(value):
            names[name] = graph.constant(value)
        else:
            names[name] = Parser(graph, names, value, f"definition {name}").expression()


def labelled(constraints: Any) -> list[tuple[Any, Any]]:
    if isinstance(constraints, Mapping):
        return list(constraints.items())
    if isinstance(constraints, str):
        constraints = [constraints]
    if not isinstance(constraints, Sequence):
        raise InputError("constraints must be a list or a table of formulas")
    return list(enumerate(constraints, 1))
