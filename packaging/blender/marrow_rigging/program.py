"""Finds the marrow program, and runs it in the background."""

import os
import shutil
import subprocess
from pathlib import Path

import bpy

ADD_ON = __name__.rpartition(".")[0]


class Refusal(Exception):
    """Something that the artist must be told, with its remedy."""


def find_program() -> str:
    """The one in the preferences, or else the one on the PATH."""
    entry = bpy.context.preferences.addons.get(ADD_ON)
    chosen = bpy.path.abspath(entry.preferences.program) if entry and entry.preferences.program else ""
    found = shutil.which(chosen or "marrow")
    if not found:
        raise Refusal(
            (f"{chosen} is no program." if chosen else "Marrow was not found.")
            + " Choose it in the Marrow panel, or under Preferences > Add-ons > Marrow."
        )
    return found


def own_environment() -> dict[str, str]:
    """Without the libraries that Blender's launcher puts first."""
    return {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}


class Run:
    """One subcommand. What it says goes to a file, as a full pipe would stop it."""

    def __init__(self, arguments: list[str], folder: Path) -> None:
        self.is_cancelled = False
        self.log = folder / "log.txt"
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                [find_program(), *arguments, "--quiet", "--progress"],
                stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=own_environment(),
            )

    def said(self, prefix: str) -> list[str]:
        lines = self.log.read_text("utf-8", "replace").splitlines()
        return [line.removeprefix(prefix) for line in lines if line.startswith(prefix)]

    def progress(self) -> str:
        return (self.said("progress: ") or ["Starting"])[-1]

    def warnings(self) -> list[str]:
        return self.said("marrow: warning: ")

    def require_success(self) -> None:
        if self.process.wait() != 0:
            text = self.log.read_text("utf-8", "replace").splitlines()
            lines = [line for line in text if not line.startswith("progress: ")]
            raise Refusal(" ".join(lines).removeprefix("marrow: ") or "Marrow stopped without a word.")

    def cancel(self) -> None:
        self.is_cancelled = True
        self.process.terminate()
        self.process.wait()
