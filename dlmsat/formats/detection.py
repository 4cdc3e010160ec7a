"""Telling LP, MPS and OPB from the formats that derive from DIMACS, by the beginning of a text."""

import re

from dlmsat.common.kinds import program_format

HEADER = re.compile(rb"(?im)^[ \t]*p[ \t]+\w*[ck]nf\b")
OPB_HEADER = re.compile(rb"\*.*#(variable|constraint)=")
OBJECTIVE = re.compile(rb"(?i)((min|max)(imi[sz]e)?|soft)\s*:")
COMMENT = re.compile(rb"[cC](\s|$)|[#%]")
DIMACS_LINE = re.compile(rb"(?i)[-+.\deh \t]*\b0(\s+[c#%].*)?|[-+*\dhkw \t]*\d\s*[<=>]+[-+\d \t]*")
KNF_LINE = re.compile(rb"(?i)(\S+\s+)?k[-+\d \t]*")
BOUND = re.compile(rb"([<=>]|\xe2\x89[\xa4\xa5])\s*[-+]?\s*[\d.]+\s*(;|$)")
TERM = re.compile(rb"[-+]\s*\d+\s*\*?\s*~?[A-Za-z_]|[-+]\s*~?[A-Za-z_]\w*\d")
SUFFIXES = (".opb", ".wbo")
MANY_TERMS = 10  # more than a title has


def program_kind(head: bytes, suffix: str) -> str | None:
    """``".lp"`` or ``".mps"`` by the content, and failing that by the file's name."""
    if HEADER.search(head):
        return None
    if kind := program_format(head.decode("latin-1")):
        return kind
    if suffix not in (".lp", ".mps"):
        return None
    lines = [line.strip() for line in head.splitlines() if line.strip() and not COMMENT.match(line)]
    if lines and (OPB_HEADER.match(lines[0]) or DIMACS_LINE.fullmatch(lines[0])):
        return None
    # lp_solve's .lp files look like OPB without its header, but their variables are continuous.
    return None if suffix == ".mps" and any(map(OBJECTIVE.match, lines)) else suffix


def is_opb(head: bytes, suffix: str) -> bool:
    """The first line that fits only one of the two decides, and failing that the file's name.

    >>> is_opb(b"* a comment\\n+1 a\\n+2 b >= 2;", ""), is_opb(b"c x >= 2;\\n1 2 <= 1", "")
    (True, False)
    """
    if HEADER.search(head):
        return False
    terms, only_stars = 0, None
    for line in filter(None, map(bytes.strip, head.splitlines())):
        if OPB_HEADER.match(line) or OBJECTIVE.match(line):
            return True
        if line.startswith(b"*"):
            only_stars = only_stars is not False
            continue
        only_stars = False
        if COMMENT.match(line) and suffix not in SUFFIXES:
            continue
        if not terms and (DIMACS_LINE.fullmatch(line) or KNF_LINE.fullmatch(line)):
            return False
        terms += len(TERM.findall(line))
        is_remark = line[:1] in b"cC" and not terms and b";" not in line
        if terms > MANY_TERMS or (terms and b";" in line) or (BOUND.search(line) and not is_remark):
            return True
    return suffix in SUFFIXES or bool(only_stars)
