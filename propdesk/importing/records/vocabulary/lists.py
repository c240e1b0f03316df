"""The headings of liabilities and other assets."""

from propdesk.importing.records.vocabulary import Names

OF_LIABILITY = {
    "date": Names("payment date, due date, due, datum"),
    "amount": Names("payment, benefits, cash flow, liability, betrag"),
    "indexed": Names("index linked, inflation linked, cpi"),
    "name": Names("name"),
}
OF_ASSET = {
    "name": Names("name, holding, security"),
    "type": Names("asset type, class, asset class"),
    "amount": Names("face, nominal, face value", loose="value, market value"),
    "maturity": Names("maturity date"),
    "market_rate": Names("ytm, yield to maturity, market rate"),
}
