"""Spreadsheets of fields, to resources.

`delimited` and `workbook` give rows of text, `table` finds the header, `entries` reads each row, `placing` decides
where its field belongs, and `assembly` builds the resources.
"""

from schemasync.importing.sheets.reader import read_sheets

__all__ = ["read_sheets"]
