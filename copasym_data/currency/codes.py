"""Currency codes as people and vendors write them."""

from difflib import get_close_matches

from copasym_data.errors import CopasymError

# ISO 4217, with the offshore yuan, gold, and the codes of the ECB's history that are out of use.
_CODES = """
AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN
BZD CAD CDF CHF CLP CNH CNY COP CRC CUP CVE CYP CZK DJF DKK DOP DZD EEK EGP ERN ETB EUR FJD FKP
GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS
KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LTL LVL LYD MAD MDL MGA MKD MMK MNT MOP MRU MTL
MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR ROL RON RSD
RUB RWF SAR SBD SCR SDG SEK SGD SHP SIT SKK SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRL
TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XAU XCD XCG XOF XPF YER ZAR ZMW ZWG
"""
CODES = frozenset(_CODES.split())
USUAL = ("USD", "EUR", "GBP", "JPY", "CHF", "CNY", "CAD", "AUD")
# Exchanges quote in these parts of a currency: its code, and the worth of one part.
_SUBUNITS = {
    "GBX": ("GBP", 0.01),
    "ZAC": ("ZAR", 0.01),
    "ILA": ("ILS", 0.01),
    "USX": ("USD", 0.01),
    "KWF": ("KWD", 0.001),
}


def checked_code(typed: str, role: str = "currency") -> str:
    """The code in capitals. Yahoo's “GBp”, for pence, becomes GBX."""
    text = str(typed).strip()
    code = "GBX" if text == "GBp" else text.upper()
    if code in CODES or code in _SUBUNITS:
        return code
    near = {"YEN": ["JPY"], "RMB": ["CNY"]}.get(code) or get_close_matches(code, USUAL, n=1)
    hint = f" Did you mean {near[0]}?" if near else ""
    raise CopasymError(
        f"The {role} “{text}” is unknown.{hint} Give a code of three letters, such as EUR, USD or "
        "JPY, or GBX for pence."
    )


def main_unit(code: str) -> tuple[str, float]:
    """The currency, and how much of it one unit of `code` is: GBP and 0.01 for GBX."""
    return _SUBUNITS.get(code, (code, 1.0))
