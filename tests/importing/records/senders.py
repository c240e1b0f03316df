"""One made-up portfolio, and the ways in which senders lay it out. A seed picks the features."""

import io
import random
from dataclasses import dataclass
from datetime import date

import xlsxwriter

from tests.importing.helpers import as_text

TODAY = date(2025, 12, 31)
PARKING = 60


@dataclass(frozen=True)
class Unit:
    """Rents are monthly. `added` is the part of the area that came later."""

    name: str
    area: int
    market: int
    tenant: str = ""
    rent: int = 0
    start: date | None = None
    end: date | None = None
    parks: bool = False
    added: int = 0
    steps: tuple = ()
    is_model: bool = False
    on_notice: bool = False
    next_tenant: str = ""


def _let(name, area, market, tenant, rent, year, **more):
    start, end = date(2019 + year, year + 1, 14 + year), date(2027 + year, year + 2, 28)
    return Unit(name, area, market, tenant, rent, start, end, **more)


NEXT_START, NEXT_END = date(2026, 3, 16), date(2031, 3, 15)
PORTFOLIO = {
    "Marram Place": [
        _let("101", 600, 1140, "Fescue Design", 1050, 1, parks=True),
        _let("102", 800, 1400, "Total Fitness", 1360, 2, added=200),
        Unit("103", 800, 1400),
        _let("104", 1000, 1900, "Vetch Partners", 2410, 3, steps=((date(2027, 4, 17), 2500),)),
    ],
    "Teasel Yard": [
        _let("101", 500, 900, "Burnet Labs", 900, 4, on_notice=True),
        _let(
            *("102", 500, 900, "Model Railways", 900, 5),
            parks=True,
            steps=((date(2026, 6, 19), 950), (date(2028, 6, 19), 1000)),
        ),
        Unit("201", 1200, 2100, next_tenant="Yarrow Print"),
        Unit("202", 400, 760, is_model=True),
        _let("203", 1250, 2200, "Sedge Foods", 2150, 2),
    ],
    "Sum House": [_let("1", 2000, 3300, "Tansy Books", 3100, 1), Unit("2", 1000, 1700)],
}

# A heading's words are parted where it may break into rows.
WORDS = {
    "us": {
        "property": ["Property", "Property Name"],
        "unit": ["Unit", "Suite|Id", "Unit|#"],
        "tenant": ["Name", "Tenant", "Occupant|Name"],
        "type": ["Unit|Type"],
        "area": ["Unit|Sq Ft", "SQFT", "GLA"],
        "status": ["Status", "Unit/Lease|Status"],
        "rent": ["Actual|Rent", "Base|Rent", "Rent"],
        "market": ["Market|Rent"],
        "start": ["Lease|From", "Move|In", "Rent|Start"],
        "end": ["Lease|Expiration", "Lease|To", "LEASE|ENDS"],
        "periods": {"year": "Annual", "month": "Monthly", "quarter": "Quarterly", "area": "PSF"},
        "words": "Rent Roll|As Of =|Total|Current|Notice|VACANT|Model|Applicant|Units",
        "future": "Future Residents/Applicants",
        "date": "{0.month}/{0.day}/{0.year}",
    },
    "uk": {
        "property": ["Asset", "Building name"],
        "unit": ["Demise", "Unit"],
        "tenant": ["Tenant", "Occupier"],
        "type": ["Specification"],
        "area": ["NIA|(sq ft)", "Floor area|(sq ft)"],
        "status": ["Status"],
        "rent": ["Passing|rent", "Contracted|rent"],
        "market": ["ERV"],
        "start": ["Lease|start", "Term|commencement"],
        "end": ["Lease|expiry", "Expiry"],
        "periods": {"year": "(£ pa)", "month": "(pcm)", "quarter": "per quarter", "area": "psf"},
        "words": "Tenancy schedule|As at|Sub-total|Let|On notice|Void|Down|Future|units",
        "future": "Future leases",
        "date": "{0:%d-%b-%Y}",
    },
    "de": {
        "property": ["Objekt", "Liegenschaft"],
        "unit": ["Einheit", "ME-|Nr."],
        "tenant": ["Mieter", "Mietername"],
        "type": ["Ausstattung"],
        "area": ["Mietfläche|m²", "Fläche"],
        "status": ["Status", "Vermietungsstatus"],
        "rent": ["Nettomiete", "Kaltmiete"],
        "market": ["Marktmiete"],
        "start": ["Mietbeginn", "Vertragsbeginn"],
        "end": ["Mietende", "Vertragsende"],
        "periods": {"year": "p.a.", "month": "mtl.", "quarter": "€/Quartal", "area": "€/m²"},
        "words": "Mieterliste|Stichtag|Summe|vermietet|gekündigt|Leerstand|Musterwohnung|künftig|"
        "Einheiten",
        "future": "Zukünftige Mieter",
        "date": "{0:%d.%m.%Y}",
    },
    "nl": {
        "property": ["Complex", "Pand"],
        "unit": ["Eenheid"],
        "tenant": ["Huurder", "Naam|huurder"],
        "type": ["Afwerking"],
        "area": ["VVO|m²", "Oppervlakte"],
        "status": ["Status"],
        "rent": ["Huur", "Kale|huur"],
        "market": ["Markthuur"],
        "start": ["Ingangsdatum"],
        "end": ["Einddatum"],
        "periods": {
            "year": "per jaar",
            "month": "per maand",
            "quarter": "per kwartaal",
            "area": "per m²",
        },
        "words": "Huurlijst|Peildatum|Totaal|verhuurd|opgezegd|Leegstand|Modelwoning|toekomstig|"
        "eenheden",
        "future": "Toekomstige huurders",
        "date": "{0:%d-%m-%Y}",
    },
    "fr": {
        "property": ["Immeuble"],
        "unit": ["Lot"],
        "tenant": ["Locataire", "Preneur"],
        "type": ["Finition"],
        "area": ["Surface|(m²)"],
        "status": ["Statut"],
        "rent": ["Loyer", "Loyer|HT HC"],
        "market": ["Valeur|locative"],
        "start": ["Date|d'effet"],
        "end": ["Fin|de bail"],
        "periods": {"year": "annuel", "month": "mensuel", "quarter": "trimestriel", "area": "€/m²"},
        "words": "État locatif|au|Total|Loué|Préavis|Vacant|Témoin|Futur|lots",
        "future": "Futurs locataires",
        "date": "{0:%d/%m/%Y}",
    },
}
_WORD_KEYS = ("report", "as at", "total", "let", "notice", "vacant", "model", "future", "units")
_MONTHS = {"month": 1, "quarter": 3, "year": 12}


class Sender:
    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.language = draw.choice(["us", "us", "uk", "de", "nl", "fr"])
        self.own = WORDS[self.language]
        self.say = dict(zip(_WORD_KEYS, self.own["words"].split("|"), strict=True))
        english = self.language in ("us", "uk")
        self.naming = draw.choice(
            ["column", "first row", "group", "group with totals", "title", "sheet", "total", "none"]
        )
        self.portfolio = dict(list(PORTFOLIO.items())[1:2] if self.naming == "none" else PORTFOLIO)
        self.is_workbook = self.naming == "sheet" or draw.random() < 0.25
        self.charges = draw.choice(["", "", "rows", "columns"]) if english else ""
        self.period = draw.choice(["year", "month", "month", "quarter"])
        self.per_area = not self.charges and self.period == "year" and draw.random() < 0.3
        self.marked = self.period == "quarter" or draw.random() < 0.5
        self.market_period = draw.choice([self.period] * 3 + ["year", "month"])
        self.market_marked = self.market_period != self.period or draw.random() < 0.4
        self.steps = draw.choice(["", "beside", "rows"]) if english and not self.per_area else ""
        if self.charges == "rows" and self.steps == "rows":
            self.steps = "beside"
        self.adds_space = english and not self.per_area and draw.random() < 0.4
        self.has_status = draw.random() < 0.5
        self.future = draw.choice(["", "below", "section"])
        self.subtotal = draw.choice(["", "word", "named", "count", "bare", "name"])
        if self.naming == "total":
            self.subtotal = "named"
        elif self.subtotal == "name" and self.naming not in ("group", "column"):
            self.subtotal = "word"
        self.grand_total = self.naming != "sheet" and draw.random() < 0.5
        self.summary = draw.choice(["", "", "headed", "bare"]) if english else ""
        self.heading_rows, self.page = draw.choice([1, 1, 2, 3]), draw.choice([0, 0, 7])
        self.spaced, self.titled = draw.random() < 0.25, draw.random() < 0.6
        self._choose_columns()

    def _choose_columns(self):
        draw, own = self.draw, self.own
        names = ["unit", "type", "tenant"]
        rest = ["area", "market", "rent", "start", "end", *["status"] * self.has_status]
        if draw.random() < 0.4:
            draw.shuffle(rest)
        names = ["property"] * (self.naming in ("column", "first row")) + names + rest
        self.headings = {name: draw.choice(own[name]) for name in names}
        if self.charges == "rows":
            self.headings["rent"] = "Amount"
            names.insert(names.index("rent"), "code")
        elif self.charges == "columns":
            at = names.index("rent") + 1
            names[at:at] = ["parking", "billed"]
        names += ["step date", "step rent"] * (self.steps == "beside")
        self.columns = names
        self.headings |= {"code": "Charge|Code", "parking": "PARKING", "billed": "Total|Charges"}
        self.headings |= {"step date": "Next Increase|Date", "step rent": "Next Increase|Amount"}
        periods = own["periods"]
        self.headings["rent"] += f"|{periods['area']}" * self.per_area
        self.headings["rent"] += f"|{periods[self.period]}" * self.marked
        self.headings["market"] += f"|{periods[self.market_period]}" * self.market_marked
        texts = [name for name in names if name in ("property", "unit", "type", "tenant")]
        self.group_column = draw.choice(texts)
        self.total_column = draw.choice([*texts, "start"])

    def _rent(self, monthly, area=1):
        return monthly * _MONTHS[self.period] / (area if self.per_area else 1)

    def _lease_rows(self, unit):
        say = self.say
        empty = say["model"] if unit.is_model else say["vacant"]
        first = {
            "unit": unit.name,
            "type": "Standard" if unit.area < 900 else "Superior",
            "tenant": unit.tenant or ("" if self.has_status else empty),
            "status": (say["notice"] if unit.on_notice else say["let"]) if unit.tenant else empty,
            "area": unit.area - unit.added * self.adds_space,
            "market": unit.market * _MONTHS[self.market_period],
            "rent": self._rent(unit.rent, unit.area) or self.draw.choice(["", 0]),
            "start": unit.start,
            "end": unit.end,
        }
        rows, parking = [first], self._rent(PARKING) * unit.parks
        if self.charges == "columns":
            first |= {"parking": parking, "billed": self._rent(unit.rent) + parking}
        if self.charges == "rows" and unit.tenant:
            billed = [("rnt", first["rent"]), *[("park", parking)] * unit.parks]
            self.draw.shuffle(billed)
            first |= {"code": billed[0][0], "rent": billed[0][1]}
            rows += [{"code": code, "rent": amount} for code, amount in billed[1:]]
            rows.append({"code": "Total", "rent": self._rent(unit.rent) + parking, "sum": True})
        if unit.added and self.adds_space:
            rows.append({"tenant": "Additional Space", "area": unit.added})
        for at, (day, rent) in enumerate(unit.steps):
            if self.steps == "rows":
                rows.append({"start": day, "rent": self._rent(rent), "later": True})
            elif self.steps:
                rows += [{}] * (at == len(rows))
                rows[at] = rows[at] | {"step date": day, "step rent": self._rent(rent)}
        return rows

    def _future_row(self, unit):
        dates = {"start": NEXT_START, "end": NEXT_END, "later": True}
        own = {"tenant": unit.next_tenant, "status": self.say["future"], "rent": 0}
        return self._lease_rows(unit)[0] | dates | own

    def _sums(self, rows):
        counted = [row for row in rows if not {"sum", "later"} & row.keys()]
        names = ("area", "market", *["rent"] * (not self.per_area))
        return {name: sum(row.get(name) or 0 for row in counted) for name in names} | {"sum": True}

    def _property_rows(self, name, units):
        rows = []
        for unit in units:
            rows += self._lease_rows(unit)
            rows += [self._future_row(unit)] * bool(unit.next_tenant and self.future == "below")
            rows += [{}] * self.spaced
        waiting = [self._future_row(unit) for unit in units if unit.next_tenant]
        if waiting and self.future == "section":
            rows += [{self.columns[0]: self.own["future"], "sum": True}, *waiting]
        leases = [row for row in rows if "unit" in row and "sum" not in row]
        for row in leases[: 1 if self.naming == "first row" else None]:
            row["property"] = name
        sums, total = self._sums(rows), self.say["total"]
        labels = {
            "word": total,
            "named": f"{total} {name}",
            "count": f"{len(units)} {self.say['units']}",
            "name": name,
        }
        if self.naming.startswith("group"):
            totals = sums if self.naming == "group with totals" else {"sum": True}
            rows.insert(0, totals | {self.group_column: name})
        if self.subtotal:
            rows.append(sums | {self.total_column: labels.get(self.subtotal, "")})
        return rows

    def _heading(self):
        parts = [self.headings[name].split("|") for name in self.columns]
        height = self.heading_rows
        stacks = [[" ".join(each[: len(each) - height + 1]), *each[1 - height :]] for each in parts]
        stacks = [
            stack if len(each) >= height > 1 else [" ".join(each)] if height == 1 else each
            for stack, each in zip(stacks, parts, strict=True)
        ]
        on_top = len(self.columns) % 2
        padded = [
            s + [""] * (height - len(s)) if on_top else [""] * (height - len(s)) + s for s in stacks
        ]
        return [list(row) for row in zip(*padded, strict=True) if any(row)]

    def _title(self, name):
        when = f"{self.say['as at']} {self.own['date'].format(TODAY)}"
        lines = [[self.say["report"]], [when], []] if self.titled else []
        return lines[:1] + [[name]] * (self.naming == "title") + lines[1:]

    def _page_top(self, name):
        return self._title(name) + self._heading()

    def _body(self, rows, name):
        lines = []
        for at, row in enumerate(rows, 1):
            lines.append(
                [row.get(column) or ("" if row.get(column) != 0 else 0) for column in self.columns]
            )
            if self.page and at % self.page == 0 and at < len(rows):
                lines += [[], *self._page_top(name)]
        return lines

    def _summary(self, units):
        kinds = {"Standard": [u for u in units if u.area < 900]}
        kinds["Superior"] = [u for u in units if u.area >= 900]
        lines = [[kind, len(of), sum(u.area for u in of)] for kind, of in kinds.items()]
        if self.summary == "headed":
            whole = ["Total", len(units), sum(u.area for u in units)]
            return [[], ["Unit Type", "# of Units", "Sq Ft"], *lines, whole]
        return [[], ["Summary by unit type"], *lines]

    def sheets(self):
        sheets, every = {}, []
        for name, units in self.portfolio.items():
            lines = sheets.setdefault(name if self.naming == "sheet" else "Sheet1", [])
            lines += self._page_top(name) if not lines or self.naming == "title" else []
            rows = self._property_rows(name, units)
            lines += self._body(rows, name)
            lines += self._summary(units) if self.summary and self.naming == "sheet" else []
            every += rows
        if self.grand_total:
            lines += self._body([self._sums(every) | {self.total_column: self.say["total"]}], "")
        if self.summary and self.naming != "sheet":
            lines += self._summary([unit for units in self.portfolio.values() for unit in units])
        return sheets

    def _text(self, cell):
        if isinstance(cell, date):
            return self.own["date"].format(cell)
        if isinstance(cell, str):
            return cell
        text = f"{cell:,.2f}" if cell != round(cell, 2) or cell > 100 else f"{cell:g}"
        text = f"{cell:.4f}" if cell != round(cell, 2) else text
        return text if self.language in ("us", "uk") else text.translate(str.maketrans(".,", ",."))

    def file(self):
        sheets = self.sheets()
        if not self.is_workbook:
            rows = [list(map(self._text, line)) for line in sheets["Sheet1"]]
            return as_text(rows, "," if self.language in ("us", "uk") else ";").encode()
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
            for name, lines in sheets.items():
                sheet = book.add_worksheet(name)
                for at, line in enumerate(lines):
                    sheet.write_row(at, 0, line)
        return content.getvalue()

    def expected(self):
        """Each property's other income and leases, as far as this sender tells of them."""
        found = {}
        for name, units in self.portfolio.items():
            leases = []
            for unit in units:
                tenant, start, end = unit.tenant, unit.start, unit.end
                if unit.next_tenant and self.future:
                    tenant, start, end = unit.next_tenant, NEXT_START, NEXT_END
                steps = [(day, rent * 12) for day, rent in unit.steps if self.steps]
                leases.append(
                    (
                        unit.name,
                        tenant,
                        unit.area,
                        unit.rent * 12,
                        unit.market * 12,
                        start,
                        end,
                        steps,
                    )
                )
            parking = sum(PARKING * 12 * unit.parks for unit in units) * bool(self.charges)
            found[name] = parking, sorted(leases)
        return found
