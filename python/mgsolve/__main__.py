"""The command, from the program that the package holds."""
import os
import signal
import subprocess
import sys

from ._server import program


def main() -> None:
    words = [program(), *sys.argv[1:]]
    if sys.platform == "win32":  # there, exec returns to the shell at once
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call(words))
    os.execv(words[0], words)


if __name__ == "__main__":
    main()
