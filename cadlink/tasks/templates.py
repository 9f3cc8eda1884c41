"""The task files that ship with the package."""

from pathlib import Path

from cadlink.errors import InputError
from cadlink.tasks.schema import nearest


def template_folder() -> Path:
    """Inside the package where it is installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "templates" if (package / "templates").is_dir() else package.parent / "templates"


def list_templates() -> dict[str, str]:
    """Each template's name, with the first line of its comments."""
    return {
        path.stem: path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        for path in sorted(template_folder().glob("*.toml"))
    }


def template_path(name: str) -> Path:
    names = list(list_templates())
    if name not in names:
        raise InputError(f"There is no template `{name}`. {nearest(name, names)}")
    return template_folder() / f"{name}.toml"
