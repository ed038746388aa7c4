"""Blocks as a page. Every piece of text passes through `format_html` or `escape`."""

from base64 import b64encode
from collections.abc import Iterable
from typing import Any

from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext

from analyses.verdicts import MEANINGS, Standing, Verdict
from integrity.documents import blocks as b


def to_html(blocks: Iterable[b.Block]) -> SafeString:
    return _joined(_block(block) for block in blocks)


def cell_html(cell: b.Cell, key: str = "") -> SafeString:
    match cell:
        case Standing(verdict, last):
            badge = _badge(verdict, Verdict(verdict).label)
            if not last:
                return badge
            was = gettext("was: %(verdict)s") % {"verdict": Verdict(last).label.lower()}
            return format_html('{} <span class="oi-was oi-was-{}">{}</span>', badge, last, was)
        case b.Link(text, url) if url:
            return format_html('<a class="oi-link" href="{}">{}</a>', url, text)
        case b.Count(url=url):
            return cell_html(b.Link(b.plain(cell), url))
        case b.Thumbnail(text, url):
            return format_html('<img class="oi-thumbnail" src="{}" alt="{}" loading="lazy">', url, text)
        case b.Formula(text):
            return format_html(
                '<span class="oi-formula">{}</span>', mark_safe(b.with_scripts(escape(text), "sub", "sup"))
            )
        case b.Aside(text):
            return format_html('<span class="oi-quiet">{}</span>', text)
        case b.Inline(lead, cells):
            return format_html("{} {}", lead, format_html_join(", ", "{}", ((cell_html(each),) for each in cells)))
        case b.Tinted(inner, verdict):
            return format_html('<span class="oi-tint" style="{}">{}</span>', _colours(verdict), cell_html(inner, key))
        case list():
            return format_html_join("", "<div>{}</div>", ((cell_html(each, key),) for each in cell))
    text = b.plain(cell, key)
    whole = b.is_number(cell) or hasattr(cell, "isoformat")
    return format_html('<span class="oi-whole">{}</span>', text) if whole else escape(text)


def _badge(verdict: str, label: Any) -> SafeString:
    return format_html(
        '<span class="oi-badge" data-verdict="{}" style="{}" title="{}"><span aria-hidden="true">{}</span> {}</span>',
        *(verdict, _colours(verdict), MEANINGS[verdict], b.VERDICT_LOOKS[verdict][2], label),
    )


def _colours(verdict: str) -> str:
    return "color:#{};background:#{}".format(*b.VERDICT_LOOKS[verdict]) if verdict else ""


def _joined(pieces: Iterable[str]) -> SafeString:
    return format_html_join("", "{}", ((piece,) for piece in pieces))


def _titled(title: str, content: SafeString) -> SafeString:
    return format_html("<section>{}{}</section>", format_html("<h3>{}</h3>", title) if title else "", content)


def _block(block: b.Block) -> str:
    match block:
        case b.Heading(text):
            return format_html("<h2>{}</h2>", text)
        case b.Text(text, tone):
            return format_html('<div class="oi-text oi-{}">{}</div>', tone, cell_html(text))
        case b.Bullets(title, items) if items:
            entries = format_html_join("", "<li>{}</li>", ((cell_html(item),) for item in items))
            return _titled(title, format_html('<ul class="oi-bullets">{}</ul>', entries))
        case b.Facts() if block.given:
            pairs = ((label, cell_html(cell)) for label, cell in block.given)
            entries = format_html_join("", "<div><dt>{}</dt><dd>{}</dd></div>", pairs)
            return _titled(block.title, format_html('<dl class="oi-facts">{}</dl>', entries))
        case b.Tiles(tiles):
            return format_html('<div class="oi-tiles">{}</div>', _joined(map(_tile, tiles)))
        case b.Figures(charts) if charts:
            from integrity.documents.charts import to_png

            images = ((b64encode(to_png(chart)).decode(), gettext(chart.title)) for chart in charts)
            drawn = format_html_join("", '<img src="data:image/png;base64,{}" alt="{}">', images)
            return format_html('<div class="oi-figures">{}</div>', drawn)
        case b.Map():
            from integrity.documents.maps.page import map_html

            return _titled(block.title, map_html(block))
        case b.Lanes() if block.lanes:
            from integrity.documents.lanes import lanes_png

            image = b64encode(lanes_png(block)).decode()
            return format_html('<img class="oi-lanes" src="data:image/png;base64,{}" alt="{}">', image, block.title)
        case b.Bars(table):
            return _block(table)
        case b.Beside(columns):
            shown = format_html_join("", '<div class="oi">{}</div>', ((to_html(each),) for each in columns if each))
            return format_html('<div class="oi-beside">{}</div>', shown)
        case b.Later(url, meanwhile):
            return format_html(
                '<div class="oi" hx-get="{}" hx-trigger="load" hx-swap="outerHTML" aria-busy="true">{}</div>',
                *(url, to_html(meanwhile)),
            )
        case b.Table() if block.rows:
            return _titled(block.title, _table(block.on_a_page(), block.cut_notice))
        case b.Table() if block.empty:
            return _titled(block.title, format_html('<p class="oi-quiet">{}</p>', block.empty))
    return ""


def _tile(tile: b.Tile) -> SafeString:
    content = format_html("<strong>{}</strong><span>{}</span>", cell_html(tile.value), tile.label)
    if tile.url:
        return format_html('<a href="{}" style="{}">{}</a>', tile.url, _colours(tile.verdict), content)
    return format_html('<div style="{}">{}</div>', _colours(tile.verdict), content)


def _table(table: b.Table, cut_notice: str) -> SafeString:
    styles = ["oi-number" if table.is_numeric(index) else "" for index in range(len(table.columns))]
    titles = zip(styles, (column.title for column in table.columns), strict=True)
    head = format_html_join("", '<th scope="col" class="{}">{}</th>', titles)

    def cells(row: Iterable[b.Cell]) -> SafeString:
        shown = (cell_html(cell, column.key) for cell, column in zip(row, table.columns, strict=True))
        return format_html_join("", '<td class="{}">{}</td>', zip(styles, shown, strict=True))

    body = format_html_join("", "<tr>{}</tr>", ((cells(row),) for row in table.rows))
    return format_html(
        '<div class="oi-table" tabindex="0"><table><thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>{}',
        *(head, body, format_html('<p class="oi-quiet">{}</p>', cut_notice) if cut_notice else ""),
    )
