"""Excel's .xlsx workbooks, through openpyxl."""

import io
import warnings
import zipfile
from typing import Any

from .._base.checks import quote
from ..errors import AdessError
from .extras import library

MAX_PLACES = 1 << 20  # rows and cells, the empty ones too: one far cell makes openpyxl list all before it


def is_workbook(members: dict[str, bytes]) -> bool:
    return "[Content_Types].xml" in members


def read_workbook(members: dict[str, bytes]) -> dict[str, list[tuple[Any, ...]]]:
    """The rows of each worksheet. A formula gives the value that was saved with it, or else its own text."""
    openpyxl, file = library("openpyxl", "a workbook"), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:  # stored, so that openpyxl inflates nothing unchecked
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                _worksheets(openpyxl.load_workbook(file, read_only=True, data_only=saved, keep_links=False))
                for saved in (True, False)
            )
    except (AdessError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets the errors of zipfile and of the XML parser through
        raise AdessError(f"the workbook is damaged, or not an .xlsx one: {quote(str(error))}") from None
    return {
        name: [
            tuple(formula if value is None else value for value, formula in zip(*pair, strict=True))
            for pair in zip(rows, formulas[name], strict=True)
        ]
        for name, rows in values.items()
    }


def _worksheets(workbook: Any) -> dict[str, list[tuple[Any, ...]]]:
    sheets: dict[str, list[tuple[Any, ...]]] = {}
    places = 0
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        rows = sheets[sheet.title] = []
        for row in sheet.iter_rows(values_only=True):
            if (places := places + 1 + len(row)) > MAX_PLACES:
                raise AdessError(f"the workbook is past the limit of {MAX_PLACES:,} rows and cells")
            rows.append(row)
    return sheets
