"""The input files that come with Mafsal, and copies of them to edit."""

from __future__ import annotations

from pathlib import Path

from mafsal.common.errors import InputError

# Each folder of a workspace, with the kind of input file that it holds.
FOLDERS = {"models": "building", "records": "suite", "analyses": "study", "postprocess": "report"}
_COPIED = (".toml", ".csv", ".md", ".e2k")


def bundled_workspace() -> Path:
    """The folder that holds the bundled models/, records/, analyses/ and postprocess/. Do not edit it."""
    package = Path(__file__).resolve().parent
    # A wheel carries the four folders inside the package; an editable install finds them in the checkout.
    return package / "_workspace" if (package / "_workspace").is_dir() else package.parents[1]


def init_workspace(folder: str | Path) -> list[Path]:
    """Make a workspace by copying Mafsal's bundled input files into a folder.

    The workspace has the folders `models`, `records`, `analyses` and `postprocess`, with examples to edit,
    and the JSON Schemas of their files in `schemas`. No input file is ever overwritten.

    Args:
        folder: The folder to fill. It is created if it does not exist.

    Returns:
        The paths of all the copied files and schemas, including those that were there already.

    Raises:
        InputError: If one of the input files is there already with other contents, in which case nothing is
            written. Also if a file cannot be written.

    Example:
        >>> files = mafsal.init_workspace("second-thesis")
    """
    from mafsal.schemas import schema_name, write_schemas
    from mafsal.store.atomic import write_file

    source, folder = bundled_workspace(), Path(folder)
    contents: dict[Path, bytes] = {}
    for name, kind in FOLDERS.items():
        for file in sorted(file for file in (source / name).rglob("*") if file.suffix in _COPIED):
            place = file.relative_to(source)
            line = f"#:schema {'../' * (len(place.parts) - 1)}schemas/{schema_name(kind)}\n"
            contents[folder / place] = line.encode() * (file.suffix == ".toml") + file.read_bytes()
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                cure = "Nothing was written. Choose a new folder."
                raise InputError("this file is there already, with other contents.", path, cure=cure)
        for path, content in contents.items():
            if not path.exists():
                write_file(path, content)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}).", path, cure="Choose another folder."
        ) from None
    return [*contents, *write_schemas(folder / "schemas")]
