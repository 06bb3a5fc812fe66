"""What a column's name says about where its gauge sat."""

import re

from crosslam.io.tables.spelling import words

_ROLES = {
    "middle": r"\bmid|cent(er|re|ro|ral)|mitte|milieu|mezzeria|середин|центр|中央|跨中",
    "support": r"\bsupp?\b|support|bearing|settle|auflager|\blager|setzung|appui|apoyo|appoggi|apoio|опор|支点|支座",
    "end": r"\bref|\bends?\b|\bende\b|\bouter\b|aussen",
    "load": r"\bload|lastpunkt|lasteinl|\bthird|drittel",
    "quarter": r"quarter|viertel",
    "derived": r"\bmean\b|\bavg\b|average|mittelw|\bdiff|\bcorr|\bkorr|\bnet\b|\brel(ativ\w*)?\b",
}
# Words for a testing machine's moving part and its travel.
_MACHINE = re.compile(
    r"cross ?head|\bx ?head|travers[eao]|travess|trawers|stroke|actua[td]|atuador|attuatore|actionneur|aktuator"
    r"|[cz][yi]lind|kolben|pist[oóã]|ma(s?c|cc)hin|m[aá]quina|maskin|\b(ram|jack|platen|hub|course|corsa|carrera)\b"
    r"|v[eé]rin|cabezal|martinetto|vijzel|standardweg|standard travel|siłownik|příčník|траверс|поршен|поршн|\bход\b"
    r"|\bшток|ストローク|クロスヘッド|アクチュエータ|行程|横梁|作动器|스트로크|크로스헤드"
)
# Alone, these name the machine's own channel. With a place or a gauge, as in "vertical extension", they do not.
_MACHINE_IF_ALONE = re.compile(
    r"((ch \d+|axial|flexur(e|al)|compressi(ve|on)|tensile) )*"
    r"(extensi[oó]n|estensione|position|pos|posici[oó]n|posizione|posição|положение|位置)"
    r"|(ch \d+ )?(axial|flexur(e|al)|compressi(ve|on)|tensile) displacement"
)


def roles_of(name: str) -> frozenset[str]:
    """The parts that the name gives a gauge, such as "middle" or "support". Sides, faces and numbers are none."""
    text = words(name)
    return frozenset(role for role, pattern in _ROLES.items() if re.search(pattern, text))


def names_machine_travel(name: str) -> bool:
    """Whether the name is that of a crosshead's or an actuator's travel."""
    text = re.sub(r"transvers\w*", "", words(name))
    return bool(_MACHINE.search(text) or _MACHINE_IF_ALONE.fullmatch(text))
