"""Lay out the docstrings and the commands' help, and see that nothing public is left out."""

import pkgutil
import re
from collections.abc import Iterator
from pathlib import Path

import click
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.ext.napoleon import Config, NumpyDocstring
from sphinx.pycode import ModuleAnalyzer
from sphinx.util import logging

import refbelts
from refbelts._cli.main import cli

SURFACE = (Path(__file__).parents[2] / "tests" / "public-surface.txt").read_text("utf-8")
# One list of parameters with their types as written, and the type of a result beside its meaning.
NAPOLEON = Config(
    napoleon_use_param=False,
    napoleon_use_keyword=False,
    napoleon_use_rtype=False,
    napoleon_use_ivar=True,
    napoleon_preprocess_types=False,
)
#: The posteriors inherit all their methods from one class, so each is described once.
REPEATED_METHOD = re.compile(r"refbelts\.(?!Poisson)[A-Za-z]+Posterior\.(\w+)")


def _helps(context: click.Context) -> Iterator[tuple[str, str]]:
    """Each command's full name and what its --help prints."""
    yield context.command_path, context.get_help()
    if isinstance(group := context.command, click.Group):
        for name in group.list_commands(context):
            yield from _helps(click.Context(group.get_command(context, name), context, name))


def _fill(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "api":
        pages = "\n".join(re.findall(r"\]\((api/\w+)\.rst\)", source[0]))
        source[0] += f"\n```{{toctree}}\n:hidden:\n{pages}\n```\n"
    elif name == "commands":
        root = click.Context(cli, None, "refbelts", terminal_width=88, **cli.context_settings)
        for command, text in _helps(root):
            level = "###" if command.count(" ") > 1 else "##"
            source[0] += f"\n{level} {command}\n\n```text\n{text}\n```\n"


def _move_field_comments(app: Sphinx) -> None:
    """Autodoc seeks a field's `#:` comment in the module that its class names, its public home."""
    package = Path(refbelts.__file__).parent
    # The files are read and not imported, since some import the libraries of other extras.
    for path in sorted(package.rglob("*.py")):
        parts = path.relative_to(package.parent).with_suffix("").parts
        module = ".".join(parts).removesuffix(".__init__")
        for key, comment in list(ModuleAnalyzer.for_file(path, module).find_attr_docs().items()):
            if key[0] and f".{key[0]}.{key[1]}\n" in SURFACE:
                owner = pkgutil.resolve_name(f"{module}:{key[0]}")
                ModuleAnalyzer.for_module(owner.__module__).find_attr_docs()[key] = comment


def _as_rst(app: Sphinx, kind: str, name: str, value: object, _: object, lines: list[str]) -> None:
    """Lay out the numpydoc sections, keep |x| from being a substitution, and link named pages."""
    if repeated := REPEATED_METHOD.fullmatch(name):
        lines[:] = [f"As `PoissonPosterior.{repeated[1]}`.", ""]
        return
    text = "\n".join(lines)
    # Napoleon as an extension would also take the words before a colon for an attribute's type.
    if kind in ("function", "method", "class", "exception"):
        text = str(NumpyDocstring(text, NAPOLEON))
    # Sphinx would join an exception's name to its description with two hyphens.
    text = re.sub(r":raises (\w+): ", r":Raises: `\1`: ", text.replace(" -- ", ": "))
    text = re.sub(r"\|(\w+)\|", r"\|\1\|", text)
    lines[:] = re.sub(r"\bdocs/([\w-]+)\.md", r":doc:`/\1`", text).split("\n")


def _hide_constructor(app: Sphinx, kind: str, name: str, *_: object) -> tuple[str, None] | None:
    """Show only the constructors that are public."""
    return ("", None) if kind == "class" and f"{name}(" not in SURFACE else None


def _mark_flags(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Let manual.css keep a line from breaking after a flag's hyphens."""
    for literal in tree.findall(nodes.literal):
        if re.search(r"(^| )--?[a-z]", literal.astext()):
            literal["classes"].append("has-flag")


def _check_complete(app: Sphinx, env: BuildEnvironment) -> None:
    # A parameter comes with its function's signature, and a command with its group.
    promised = re.findall(r"^[\w.]+$", SURFACE, re.M)
    for name in sorted(set(promised) - set(env.domains["py"].objects)):
        logging.getLogger(__name__).warning("the reference lacks %s", name)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _move_field_comments)
    app.connect("source-read", _fill)
    app.connect("autodoc-process-docstring", _as_rst)
    app.connect("autodoc-process-signature", _hide_constructor)
    app.connect("doctree-resolved", _mark_flags)
    app.connect("env-check-consistency", _check_complete)
