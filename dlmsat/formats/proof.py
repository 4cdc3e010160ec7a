"""The file to which a refutation is written, as DRAT text."""

from collections.abc import Callable, Iterable
from io import FileIO


class Proof:
    """Holds one engine's proof. A file can be emptied for another's, but a pipe cannot."""

    def __init__(self, file: FileIO) -> None:
        self.file = file
        self._begun = False

    def hand_over(self) -> bool:
        """Get ready for an engine to write from the start. Tells whether that is possible."""
        if self._begun:
            try:
                self.file.truncate(0)
                self.file.seek(0)
            except OSError:
                return False
        self._begun = True
        return True

    def replace(self, text: bytes) -> bool:
        """Make ``text`` the whole proof, if that is possible."""
        if ready := self.hand_over():
            self._write(text)
        return ready

    def add(self, clause: list[int]) -> None:
        self._write(" ".join(map(str, [*clause, "0\n"])).encode())

    def copy_renamed(self, path: str, rename: Callable[[Iterable[int]], list[int]]) -> None:
        """Write the proof to ``path`` with other literals."""
        self.file.seek(0)
        with open(self.file.fileno(), closefd=False) as lines, open(path, "w") as copy:
            for line in lines:
                deletion = ["d"] if line.startswith("d") else []
                print(*deletion, *rename(map(int, line.lstrip("d").split())), file=copy)

    def _write(self, text: bytes) -> None:
        rest = memoryview(text)
        while rest:
            rest = rest[self.file.write(rest) :]
