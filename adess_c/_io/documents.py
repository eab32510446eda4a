"""JSON as people leave it: with comments, a code fence or a comma too many."""

import json
import re
from typing import Any

from .._base.checks import quote
from ..errors import AdessError

_STRING = r'("[^"\\\n]*(?:\\.[^"\\\n]*)*"?)'
_REMARK = re.compile(rf"{_STRING}|(?://|#|```)[^\n]*|/\*[\s\S]*?(?:\*/|\Z)")
_LAST_COMMA = re.compile(rf"{_STRING}|(?<![\[,]),(?=\s*[\]}}])")


def without_remarks(text: str) -> str:
    """The text without comments and fences; every line keeps its number."""
    return _REMARK.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise AdessError(f"the key {quote(key)} appears twice in one object")
        result[key] = value
    return result


def parse_json(text: str) -> Any:
    text = _LAST_COMMA.sub(lambda match: match[1] or "", without_remarks(text))
    if not text.strip():
        raise AdessError("the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise AdessError(f"line {error.lineno}, column {error.colno}: not JSON ({error.msg})") from None
    except RecursionError:
        raise AdessError("the JSON is nested too deeply") from None
    except AdessError:
        raise
    except ValueError:
        raise AdessError("the JSON holds a number with thousands of digits") from None
