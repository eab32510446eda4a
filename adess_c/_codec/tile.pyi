class Job:
    stopped: int
    def __init__(self, blocks: int, label: str) -> None: ...
    def close(self) -> None: ...

class Walker:
    nbytes: int
