"""Running make as a user would, without building again or writing into the checkout."""
import subprocess

from support import BIN, ROOT


def link_checkout(folder):
    folder.mkdir()
    for entry in ROOT.iterdir():
        if entry.name not in ("build", "out", ".git"):
            (folder / entry.name).symlink_to(entry)
    (folder / "build").symlink_to(BIN.parent)
    return folder


def make(folder, *arguments):
    done = subprocess.run(["make", *arguments], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise AssertionError(f"make {arguments} failed:\n{done.stdout}{done.stderr}")
    return done
