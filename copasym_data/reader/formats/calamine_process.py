"""A script: a workbook on standard input, and its sheets on standard output, both pickled.

It imports nothing of Copasym, so that it starts in a few hundredths of a second.
"""

import io
import pickle
import sys
from contextlib import suppress


def main() -> None:
    sys.path[:] = pickle.load(sys.stdin.buffer)
    content, wanted, memory = pickle.load(sys.stdin.buffer)
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    # Windows has no such limits, and a lower one may be set already.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
    sheets = {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for number, name in enumerate(visible, 1)
        if wanted in (name, str(number)) or (wanted is None and visible[name])
    }
    pickle.dump((visible, sheets), sys.stdout.buffer)


if __name__ == "__main__":
    main()
