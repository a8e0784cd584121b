"""What is released stays."""

import doctest
import importlib
import inspect

import pytest

from tools.public_surface import listed, public_objects, surface

CLASSES = {path: value for path, value in public_objects() if inspect.isclass(value)}


def test_no_public_name_parameter_or_flag_has_gone():
    assert sorted(listed() - surface()) == []


def test_whatever_is_public_is_listed():
    assert sorted(surface() - listed()) == [], "if these are meant, run tools/public_surface.py"


@pytest.mark.parametrize("path", CLASSES)
def test_a_class_names_its_public_home_and_its_examples_run(path):
    home = path.rpartition(".")[0]
    assert CLASSES[path].__module__ == home
    # The collector of doctests passes over a class that names another module than its own.
    module = importlib.import_module(home)
    names = {name: getattr(module, name) for name in module.__all__}
    for test in doctest.DocTestFinder().find(CLASSES[path], module=False, globs=names):
        assert doctest.DocTestRunner().run(test).failed == 0
