"""Sphinx's settings for the manual. `make docs` builds it into site/."""

from pygments.lexers import TextLexer
from sphinx.application import Sphinx

from mafsal.common.version import __version__

project = "Mafsal"
author = "The Mafsal developers"
copyright = author
release = __version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

# The pages are Markdown as GitHub reads it: the same equations and the same anchors.
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

nb_execution_mode = "off"  # tests/test_docs.py runs the notebook

default_role = "code"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
autodoc_class_signature = "separated"
autodoc_default_options = {"exclude-members": "__init__, __new__"}
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = "Mafsal"
html_copy_source = False


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
