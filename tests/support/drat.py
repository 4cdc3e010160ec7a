"""A slow, plain checker of text DRAT proofs that shares no code with the solver."""

from collections import defaultdict


class Clauses:
    """A multiset of clauses with unit propagation over occurrence lists."""

    def __init__(self):
        self.copies = defaultdict(int)
        self.containing = defaultdict(set)
        self.short = set()

    def add(self, clause):
        self.copies[clause] += 1
        for literal in clause:
            self.containing[literal].add(clause)
        if len(clause) < 2:
            self.short.add(clause)

    def delete(self, clause):
        # Checkers customarily ignore the deletion of units and of unknown clauses.
        if len(clause) < 2 or not self.copies[clause]:
            return
        self.copies[clause] -= 1
        if not self.copies[clause]:
            for literal in clause:
                self.containing[literal].remove(clause)

    def imply(self, clause):
        """Whether unit propagation refutes the negation of `clause` (RUP)."""
        false = set(clause)
        if any(-literal in false for literal in false):
            return True
        pending = [self.short, *(self.containing[literal] for literal in false)]
        while pending:
            for other in pending.pop():
                rest = other - false
                if not rest:
                    return True
                if len(rest) == 1 and (negation := -min(rest)) not in false:
                    false.add(negation)
                    pending.append(self.containing[negation])
        return False

    def allow(self, lemma):
        """Whether `lemma` is RUP, or RAT on its first literal."""
        if self.imply(lemma):
            return True
        return bool(lemma) and all(
            self.imply({*lemma, *(other - {-lemma[0]})}) for other in self.containing[-lemma[0]]
        )


def accepts(clauses, proof_text):
    """Whether `proof_text` (str or bytes) validly derives the empty clause from `clauses`."""
    if isinstance(proof_text, bytes):
        proof_text = proof_text.decode()
    known = Clauses()
    for clause in clauses:
        known.add(frozenset(clause))
    for words in map(str.split, proof_text.splitlines()):
        if not words or words[0] == "c":
            continue
        if words.pop() != "0":
            return False
        if words[:1] == ["d"]:
            known.delete(frozenset(map(int, words[1:])))
            continue
        lemma = [int(word) for word in words]
        if not known.allow(lemma):
            return False
        if not lemma:
            return True
        known.add(frozenset(lemma))
    return False
