"""Builds a sentence from a statement's code and parameters: where, what, and what to do."""

from collections.abc import Callable
from functools import cache

from design_core.messages import N_, Message, Speaker, counted, joined, msg
from design_core.messages.templates import PLACEHOLDER
from design_core.model.result import Params, Statement
from design_core.wording.findings import ASIDES, POSITION, SENTENCES, SETTLE, Plural
from design_core.wording.terms import WORDS

Unit = Callable[[float], str]
_QUOTED_PROSE = {"reason", "designed_to", "rules"}
"""The parameters that may hold the camera's or an importer's words."""


def phrase(statement: Statement, language: str = "en", length: Unit | None = None, force: Unit | None = None) -> str:
    """`length` writes millimetres and `force` newtons in other units. What cannot be rebuilt stays as it was stored."""
    return said_by(Speaker(language[:2].lower(), length=length, force=force), statement)


def said_by(speaker: Speaker, statement: Statement) -> str:
    quoted: Params = {name: speaker(str(text)) for name, text in statement.params.items() if name in _QUOTED_PROSE}
    try:
        return speaker.say(sentence(statement.code, statement.params | quoted).wording)
    except (KeyError, TypeError, ValueError):
        return statement.message


def word(key: str) -> str:
    """A term of the trade. One that is not known stays as it is."""
    return _term(key) if key in WORDS else key


def face_of(joint: str, face: str) -> str:
    return joined([joint, word(face)], " ")


def sentence(code: str, params: Params) -> Message:
    text = _filled(SENTENCES[code], params)
    if "doubt" in params:
        text = msg("at the worst end of the measurement's interval, {finding}", finding=text)
    if "places" in params:
        text = msg("{finding:unstopped} ({places}).", finding=text, places=_places(str(params["places"])))
    said: list[str] = [text, *(_filled(template, params) for name, template in ASIDES.items() if params.get(name))]
    if "right" in params:
        said.insert(1, _position(params))
    if params.get("turn"):
        said.append(_filled(N_("The plate is turned {turn:deg}."), params))
    elif "turn" in params:
        said.append(_filled(N_("The plate is moved ({dx:mm}, {dy:mm})."), params))
    if "settle" in params and code != "retake":
        action = msg(SETTLE[str(params.get("ask", params["settle"]))])
        if params.get("settle_face") in (None, params.get("face")):
            said.append(msg("{action}.", action=action))
        else:
            said.append(msg("{action} ({face}).", action=action, face=word(str(params["settle_face"]))))
    whole = joined(said, " ")
    if where := _where(params):
        return msg("{where}: {finding}", where=where, finding=whole)
    return msg("{finding:capital}", finding=whole)


@cache
def _term(key: str) -> Message:
    return msg(WORDS[key])


@cache
def _fields(template: str) -> list[tuple[str, str, str]]:
    return PLACEHOLDER.findall(template)


def _filled(template: str | Plural, params: Params) -> Message:
    if isinstance(template, Plural):
        count = float(params[template.count_name])
        values = _values(template.several, params | {"count": count})
        return counted(template.one, template.several, float(values.pop("count")), **values)
    return msg(template, **_values(template, params))


def _values(template: str, params: Params) -> Params:
    return {
        name: joined(map(word, str(params[name]).split(","))) if spec == "word" else params[name]
        for name, _, spec in _fields(template)
    }


def _where(params: Params) -> str:
    joint = [*_given(params, "joint"), *map(word, _given(params, "face"))]
    member = [*map(word, _given(params, "role")), *_given(params, "member")]
    return joined(joined(parts, " ") for parts in (joint, member) if parts)


def _given(params: Params, name: str) -> list[str]:
    return [str(params[name])] if name in params else []


def _places(listed: str) -> str:
    """Each is a joint, with a face after it where it has one."""
    return joined(
        face_of(*place.rsplit(" ", 1)) if place.endswith((" front", " back")) else place for place in listed.split(", ")
    )


def _position(params: Params) -> Message:
    """As the crew sees each face: from the back, left and right change places."""

    def moves(right: float) -> str:
        steps = (right, ("left", "right")), (float(params["up"]), ("down", "up"))
        return joined(
            msg("{distance:mm} {way}", distance=abs(step), way=word(ways[step > 0]))
            for step, ways in steps
            if abs(step) >= 0.05
        )

    front, back = moves(float(params["right"])), moves(-float(params["right"]))
    kind = "as_drawn" if not front else "alike" if front == back else str(params["faces"])
    return _filled(POSITION[kind], {"front": front, "back": back})
