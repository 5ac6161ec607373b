"""The ways a design comes in: other programs' files, and tables typed from a drawing."""

from inspector.importers.archives import MAX_FILE_BYTES
from inspector.importers.design_import import Imported, design_json, file_names, import_designs

__all__ = ["MAX_FILE_BYTES", "Imported", "design_json", "file_names", "import_designs"]
