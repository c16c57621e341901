"""Turning the text models of ETABS and SAP2000 into building files."""

from mafsal.importing.importer import Imported, import_model
from mafsal.importing.writing import write_import

__all__ = ["Imported", "import_model", "write_import"]
