"""Finds the English that a Chinese reader would meet: on a page, in a dialog or in a document.

A browser test calls `english_on(visit.page)`, which gives nothing for a page that is all Chinese.
"""

import re
import unicodedata

import docx
import openpyxl

UNITS = """
    t kg g mg kt m km L mL Nm h min s d a ms W kW MW Wh kWh MWh GWh kcal kJ MJ GJ TJ Pa kPa MPa bar
    V kV ppm tC kgC kgCOD gC mol kmol tce kgce
"""
SUBSTANCES = "COD BOD VOC VOCs SF HFC HFCs PFC PFCs LNG LPG"
PROTOCOLS = "Modbus TCP RTU OPC UA MQTT DL IP TLS CA BCD ABCD CDAB BADC DCBA SHA Ed"
SECURITY_POLICIES = "Basic256Sha Aes128_Sha256_RsaOaep Aes256_Sha256_RsaPss"
NAMES = "carbonmeter English API Excel Word WPS CSV PDF JSON YAML ZIP xlsx xls docx zip UTF GBK Big"
STANDARDS = "GB HJ DB JJG ISO CES CPCIF IPCC IAPWS AR SAR GWP MCF AD QA QC UTC Windows"
OF_POWER_UNITS = "CETS AG III IK CCPP IGCC CMA CNAS DCS HG YM QF UG"
LAB_SYMBOLS = "Cad Cd Car Mad Mar Mt"
ON_NAMEPLATES = "ABB Acuvim II Aory Countis E3x E4x Promass mag"
_LISTS = (
    UNITS,
    SUBSTANCES,
    PROTOCOLS,
    SECURITY_POLICIES,
    NAMES,
    STANDARDS,
    OF_POWER_UNITS,
    LAB_SYMBOLS,
    ON_NAMEPLATES,
)
ALLOWED = frozenset(word for words in _LISTS for word in words.split())

_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_FORMULA = re.compile(r"(?:t|kg)?(?:(?:C[alO]?|H|O|Na?|S|F|Fe|K|M[gn]|Li|Sr|Ba)\d*)+e?")
_MODEL = re.compile(r"i?[A-Z]+\d+[A-Z]*")
_FOR_MACHINES = re.compile(r"\b[0-9a-f]{8,}\b|0x\w+|[a-z.]+://\S*|/dev/\S+|\bnsu?=\S*", re.ASCII)
"""Digests and addresses."""
_SHOWN = """root => {
  const skipped = "script, style, noscript, textarea, [lang=en], [translate=no]";
  const texts = [document.title];
  for (const element of [root, ...root.querySelectorAll("*")]) {
    if (element.closest(skipped)) continue;
    for (const node of element.childNodes) if (node.nodeType === 3) texts.push(node.data);
    for (const name of ["title", "placeholder", "aria-label", "alt"])
      texts.push(element.getAttribute(name) ?? "");
  }
  return texts;
}"""


def english_in(texts, own=()):
    """Each English word, with a text that has it. `own` is the users' text, in any language."""
    found, own = {}, sorted(own, key=len, reverse=True)
    for text in dict.fromkeys(texts):
        rest = text
        for written in own:
            rest = rest.replace(written, " ")
        for word in _WORD.findall(_FOR_MACHINES.sub(" ", unicodedata.normalize("NFKC", rest))):
            letters = word.rstrip("0123456789")
            if (
                len(letters) > 1
                and letters not in ALLOWED
                and not any(kind.fullmatch(word) for kind in (_FORMULA, _MODEL))
            ):
                found.setdefault(word, text.strip()[:200])
    return found


def english_on(page, own=()):
    """In all that a page and its dialogs hold, also what is folded away or shows on hovering.

    Text that is meant for a program, such as YAML or a device's address, is marked `translate=no`.
    """
    return english_in(page.locator("body").evaluate(_SHOWN), own)


def english_in_document(path, own=()):
    """In a Word file or a workbook."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path, data_only=True)
        cells = (cell for sheet in book for row in sheet.values for cell in row)
        return english_in([*book.sheetnames, *(c for c in cells if isinstance(c, str))], own)
    document = docx.Document(path)
    margins = [part for section in document.sections for part in (section.header, section.footer)]
    roots = [document.element, *(margin._element for margin in margins)]
    return english_in((own_text.text for root in roots for own_text in root.xpath(".//w:p")), own)
