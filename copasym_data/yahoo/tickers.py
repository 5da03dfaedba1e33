"""Tickers to choose from, and baskets of them."""

INDICES = {
    "^GSPC": "S&P 500",
    "^IXIC": "NASDAQ Composite",
    "^DJI": "Dow Jones Industrial Average",
    "^RUT": "Russell 2000",
    "^VIX": "VIX",
    "^GSPTSE": "S&P/TSX Composite",
    "^BVSP": "Ibovespa",
    "^FTSE": "FTSE 100",
    "^GDAXI": "DAX",
    "^FCHI": "CAC 40",
    "^STOXX50E": "Euro Stoxx 50",
    "^SSMI": "SMI",
    "^N225": "Nikkei 225",
    "^HSI": "Hang Seng",
    "000001.SS": "Shanghai Composite",
    "^KS11": "KOSPI",
    "^NSEI": "Nifty 50",
    "^AXJO": "S&P/ASX 200",
    "GC=F": "Gold futures",
    "CL=F": "WTI crude futures",
}

BASKETS = {
    "World indices": (
        "^GSPC",
        "^FTSE",
        "^GDAXI",
        "^FCHI",
        "^SSMI",
        "^GSPTSE",
        "^BVSP",
        "^N225",
        "^HSI",
        "^KS11",
        "^NSEI",
        "^AXJO",
    ),
    # The nine sector funds that date from 1998. The two newer ones would shorten the history.
    "US sectors": ("XLK", "XLF", "XLE", "XLV", "XLI", "XLY", "XLP", "XLU", "XLB"),
    # Funds that all close in New York, so that their days match.
    "Stocks, bonds and gold": ("SPY", "TLT", "GLD"),
}
