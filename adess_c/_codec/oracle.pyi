from typing import Any

from .._blob.parser import ParsedBlob, Stage
from .._blob.stages import DerivedStage

def shape(blob: ParsedBlob, stage: Stage | DerivedStage, index: Any) -> list[int]: ...
def deshape(blob: ParsedBlob, stage: Stage | DerivedStage, path: list[int], rounded: bool) -> Any | None: ...
