"""Tables as a workbook: numbers are numbers, and text is never a formula."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import xlsxwriter

from pipenorm.comparison import Comparison
from pipenorm.engine.result import Result
from pipenorm.reports import phrases, tables
from pipenorm.reports.compared import comparison_report
from pipenorm.reports.data import over
from pipenorm.reports.document import Cell, Field, Heading, Table, plain
from pipenorm.reports.memorial import formulas_table, options_table, project_data
from pipenorm.text import Lang, Text

HEADER = {"bold": True, "bg_color": "#EEF1F4", "text_wrap": True, "valign": "bottom", "bottom": 1}
_FAILED = {"bg_color": "#FDE3E3", "font_color": "#9C0B14"}


@contextmanager
def workbook(file: io.BytesIO) -> Iterator[Any]:
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        yield book


def put(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, value, style)
    elif value is None or value == "":
        sheet.write_blank(row, column, None, style)
    else:
        text = plain(str(value))
        # XlsxWriter takes text in <r> tags for rich-text markup.
        sheet.write_string(
            row, column, text + " " * (text.startswith("<r>") and text.endswith("</r>")), style
        )


def _book(sheets: Mapping[str, Table]) -> bytes:
    file = io.BytesIO()
    with workbook(file) as book:
        for name, table in sheets.items():
            sheet = book.add_worksheet(name[:31])
            sheet.freeze_panes(1, 1)
            sheet.set_row(0, 32)
            for column, field in enumerate(table.fields):
                shape = {
                    "num_format": "@"
                    if field.digits is None
                    else "#,##0" + "." * bool(field.digits) + "0" * field.digits
                }
                styles = book.add_format(shape), book.add_format(shape | _FAILED)
                longest = max(
                    (len(field.show(row[column], "en")) for row in table.rows[:500]), default=0
                )
                sheet.set_column(
                    column, column, min(max(longest + 2, len(field.heading) // 2 + 5), 90)
                )
                put(sheet, 0, column, field.heading, book.add_format(HEADER))
                for index, row in enumerate(table.rows):
                    put(sheet, index + 1, column, row[column], styles[index in table.failed])
    return file.getvalue()


def _outlets(result: Result, lang: Lang) -> Table:
    titles = (
        Text("Pressure", "Pressão"),
        Text("Needed", "Exigida"),
        Text("Margin", "Folga"),
        Text("Static", "Estática"),
    )
    fields = [
        Field(Text("Node", "Nó")(lang)),
        Field(Text("Fixture", "Aparelho")(lang)),
        *(Field(t(lang), "kPa", 3) for t in titles),
    ]
    rows: Sequence[list[Cell]] = [
        [
            o.node,
            o.fixture,
            *(over(p, 1e3) for p in (o.pressure, o.required, o.margin, o.static_pressure)),
        ]
        for o in result.outlets
    ]
    failed = {violation.where for violation in result.violations}
    return Table(
        fields,
        rows,
        frozenset(row for row, outlet in enumerate(result.outlets) if outlet.node in failed),
    )


def result_xlsx(result: Result, lang: Lang) -> bytes:
    data = project_data(result, lang)
    rows = [[Text("Verdict", "Resultado")(lang), phrases.verdict(result)(lang)], *data.rows]
    rows += [
        [Text("Note", "Aviso")(lang), note(lang)] for note in (*result.warnings, *result.advice)
    ]
    sheets = {
        Text("Calculation", "Cálculo"): tables.calculation_sheet(result, lang),
        Text("Summary", "Resumo"): Table(
            data.fields, rows, frozenset(() if result.passed else [0])
        ),
        Text("Outlets", "Pontos"): _outlets(result, lang),
        Text("Limits", "Limites"): tables.findings_table(
            tuple(dict.fromkeys((*result.margins, *result.violations))), lang
        ),
        Text("Materials", "Materiais"): tables.bill_of_materials(result, lang),
        Text("Options", "Opções"): options_table(result, lang),
        Text("Formulas", "Fórmulas"): formulas_table(result, lang),
        Text("Coordinates", "Coordenadas"): tables.coordinates(result, lang),
    }
    return _book({name(lang): table for name, table in sheets.items() if table and table.rows})


def comparison_xlsx(comparison: Comparison, lang: Lang) -> bytes:
    parts = comparison_report(comparison, lang).parts
    return _book(
        {a.text: b for a, b in pairwise(parts) if isinstance(a, Heading) and isinstance(b, Table)}
    )
