"""Convert the models of lanl-ansi/MINLPLib.jl to .nl files, without their starts. Needs Pyomo."""

import ast
import operator
import re
import sys
from pathlib import Path
from typing import Any

import pyomo.environ as pyomo

from scripts.benchmarks.common import launch, parser_for

OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Eq: operator.eq,
    ast.LtE: operator.le,
    ast.GtE: operator.ge,
}
FUNCTIONS = {name: getattr(pyomo, name) for name in ("exp", "log", "log10", "sqrt", "sin", "cos")}
VARIABLE = (
    r"@variable\(m, ((?P<least>\d+) <= )?(?P<name>\w+)(\[\w+\])?"
    r"( >= (?P<floor>\d+))?( <= (?P<most>\d+))?(, *)?(?P<domain>\w*)\)"
)
DOMAINS = {"": pyomo.Reals, "Bin": pyomo.Binary, "Int": pyomo.Integers}


def value_of(node: ast.AST, model: Any) -> Any:
    match node:
        case ast.Constant(number):
            return number
        case ast.Name(name):
            return 0 if name == "eps" else model.component(name)  # GAMS's explicit zero
        case ast.Subscript(name, index):
            return value_of(name, model)[value_of(index, model)]
        case ast.UnaryOp(sign, operand):
            return OPERATORS[type(sign)](value_of(operand, model))
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]):
            return OPERATORS[type(sign)](value_of(left, model), value_of(right, model))
        case ast.Call(ast.Name(name), [argument]) if name in FUNCTIONS:
            return FUNCTIONS[name](value_of(argument, model))
    raise ValueError(f"cannot convert {ast.unparse(node)[:60]}")


def convert(text: str) -> Any:
    model, indices = pyomo.ConcreteModel(), {}
    model.rows = pyomo.ConstraintList()

    def parsed(formula: str) -> Any:
        return value_of(ast.parse(formula.strip().replace("^", "**"), mode="eval").body, model)

    for line in text.splitlines():
        if found := re.fullmatch(r"(\w+)_Idx = Any(\[.*\])", line):
            indices[found[1]] = [ast.literal_eval(found[2])]
        elif found := re.fullmatch(VARIABLE, line):
            name, kind = found["name"], DOMAINS[found["domain"]]
            bounds = tuple(x and int(x) for x in (found["least"] or found["floor"], found["most"]))
            model.add_component(name, pyomo.Var(*indices.get(name, []), domain=kind, bounds=bounds))
        elif found := re.fullmatch(r"set_(lower|upper)_bound\((.*), ?(.*)\)", line):
            setattr(parsed(found[2]), found[1], float(found[3]))
        elif found := re.fullmatch(r"@(?:NL)?constraint\(m,(?: \w+,)? (.*)\)", line):
            model.rows.add(parsed(found[1]))
        elif found := re.fullmatch(r"@(?:NL)?objective\(m, (Min|Max), (.*)\)", line):
            sense = pyomo.minimize if found[1] == "Min" else pyomo.maximize
            model.objective = pyomo.Objective(expr=parsed(found[2]), sense=sense)
        elif not re.fullmatch(r"\s*(#.*|using JuMP|m = Model\(\))?", line):
            raise ValueError(f"cannot convert {line[:60]}")
    return model


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE.jl")
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER")
    arguments = parser.parse_args()
    sys.setrecursionlimit(100_000)  # a long sum is a deep tree
    for path in arguments.files:
        convert(path.read_text()).write(str(arguments.out / f"{path.stem}.nl"))


if __name__ == "__main__":
    launch(main)
