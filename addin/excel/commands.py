"""staffplan addin ..."""

import sys
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Annotated

import typer

from ..cli.exit_codes import BAD_INPUT

app = typer.Typer(help="The Excel add-in.", no_args_is_help=True)


@app.command()
def build(
    output: Annotated[Path, typer.Argument(metavar="OUT.xlam", show_default=False)],
    python: Annotated[
        str | None, typer.Option(help="The full path of the Python that its buttons run. Default: this one.")
    ] = None,
) -> None:
    """Write the add-in to a file, to hand out."""
    from . import xlam

    if python is not None and not (
        PureWindowsPath(python).is_absolute() or PurePosixPath(python).is_absolute()
    ):
        # A bare name would be looked up in Excel's current folder, which may be a workbook's.
        raise typer.BadParameter("Give the full path.", param_hint="--python")
    xlam.build(output, python or sys.executable)
    print(f"Wrote {output}. Its buttons run {python or sys.executable}")


@app.command()
def bundle(
    output: Annotated[Path, typer.Argument(metavar="OUT.zip", show_default=False)],
    runtime: Annotated[
        Path | None,
        typer.Option(metavar="EMBEDDABLE.zip", help="python.org's Windows embeddable package (64-bit)."),
    ] = None,
    compile_with: Annotated[
        str | None,
        typer.Option(metavar="PYTHON", help="A Python of the runtime's version. Default: one is looked for."),
    ] = None,
) -> None:
    """Write one zip for Windows, which needs no Python, network or administrator."""
    from ..bundle.layout import running_bundle

    if running_bundle():
        raise typer.BadParameter("A bundle cannot build another. Use a Staffplan that pip installed.")
    from ..bundle.building import build

    for warning in build(output, runtime, compile_with, lambda step: print(step, file=sys.stderr)):
        print(f"Warning: {warning}")
    print(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB). Planners extract it and run Install.cmd.")


@app.command()
def install() -> None:
    """Put the add-in in Excel's start-up folder, tied to this Python."""
    from . import install

    print(f"Installed {install.install()}\nRestart Excel to see the Staffplan tab.")


@app.command()
def uninstall() -> None:
    """Remove what install added. Workbooks are untouched."""
    from . import install

    print("\n".join(f"Removed {path}" for path in install.uninstall()) or "The add-in is not installed.")


@app.command()
def doctor() -> None:
    """Check each link from the button to the solver, and say how to mend it."""
    from .doctor import examine

    broken = False
    for finding in examine():
        print(finding, flush=True)
        broken |= finding.needed and not finding.sound
    raise typer.Exit(BAD_INPUT if broken else 0)
